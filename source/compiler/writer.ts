import { helpers, templates } from './generated/templates';
import { type Compilable, type Part, type Run, templateOf, type Tier } from './run';
import type { Template } from './template';

/** The code for the ways out of a stage, where the run goes on along them. */
interface Exits {
  readonly send?: string;
  readonly handOver?: string;
  /** The label of the block that a return leaves, if the body is no function of its own. */
  readonly label?: string;
}

/** A hub calls its forks' code from so many places, since an engine inlines only where it meets few shapes. */
const CALL_SITES = 8;

/**
 * Writes the code for runs like this one, by putting each stage's template inside the one before. The code
 * is the plain stages' own, and no text of the program's gets into it.
 */
export class CodeWriter {
  /** The functions that all runs of the shape share, by name. */
  private readonly functions = new Map<string, string>();

  /** `serial` is the count of the shapes that have been compiled before. */
  constructor(
    private readonly run: Run,
    private readonly tier: Tier,
    private readonly serial: number,
  ) {}

  /** The body of a function that takes `helpers` and gives a `CodeClass`. */
  write(): string {
    const { run, serial } = this;
    const source = run[0].channel.producer;
    const fields = run.map(
      ({ stage }, n) => `this.channel${n} = run[${n}].channel; this.stage${n} = run[${n}].stage;
        ${this.tier === 'own' ? this.setUp(stage, `stage${n}`) : ''}`,
    );
    const onward = run.length > 1 ? this.onward() : undefined;
    // The first stage stands alone, so that it is small enough for a hub to inline.
    const value = this.stage(0, onward && 'this.onward(sent);');
    const template = templateOf(source, 'produce');
    const loop = template && this.fill(template, source, 'this.source', { send: this.first(onward) });
    return `'use strict';
      var { ${Object.keys(helpers).join(', ')} } = helpers;
      ${[...this.functions.values()].join('\n')}
      return class Shape${serial} {
        constructor(run, fusion) {
          this.fusion = fusion;
          this.source = run[0].channel.producer;
          ${fields.join('\n')}
          fusion.callSite = ${serial % CALL_SITES};
          fusion.value = (sent) => this.value(sent);
          fusion.produce = ${loop === undefined ? 'undefined' : '() => this.produce()'};
        }
        value(sent) { ${value} }
        onward(sent) { ${onward ?? ''} }
        produce() { ${loop ?? ''} }
      };`;
  }

  /** Gives a stage the shape's own copies of its step and its box's class. */
  private setUp(stage: Compilable & object, name: string): string {
    const step = templates.get(stage.callback);
    let code = '';
    if (step !== undefined) {
      this.functions.set(
        `${name}_callback`,
        `function ${name}_callback(${step[0]}) { ${this.fill(step, stage, name, {})} }`,
      );
      code += `this.${name}.callback = ${name}_callback;`;
    }
    if (stage.box !== undefined) {
      // In a class that only ever holds numbers, a running total is kept in place and not made anew.
      this.functions.set(`${name}_Box`, `class ${name}_Box { constructor(memo) { this.memo = memo; } }`);
      code += `this.${name}.box = new ${name}_Box(this.${name}.box.memo);`;
    }
    return code;
  }

  /** The code that sends `sent` on the first channel, for the source's own loop. */
  private first(onward: string | undefined): string {
    const name = 'this.channel0';
    const direct = counting(name, this.stage(0, onward));
    return this.sending(
      name,
      `if (${name}.shortcut !== this.fusion) ${name}.handOver(value); else ${direct}`,
    );
  }

  /** The code that takes `sent` from the first stage through all the others. */
  private onward(): string {
    return `const { fusion } = this;
      if (fusion.isOn === true) fusion.carried++; else if (--fusion.wait === 0) fusion.comeOn();
      ${this.fused(1)}`;
  }

  /** The code that sends `sent` on channel number `n`, and through all that follows it. */
  private fused(n: number): string {
    const { isCounted } = this.run[n] as Part;
    const name = `this.channel${n}`;
    const begin = `${name}.beginSend(this.stage${n})`;
    const isOpen = isCounted
      ? `${name}.countdown > 1 && (fusion.isOn === true || ${begin})`
      : `fusion.isOn === true || (${name}.meter === undefined && ${begin})`;
    const back = `fusion.depth = ${n - 1}; if (fusion.isOn !== true)`;
    return `if (${isOpen}) {
      fusion.depth = ${n};
      ${isCounted ? `${name}.countdown--;` : ''}
      try { ${this.stage(n, n + 1 < this.run.length ? this.fused(n + 1) : undefined)} }
      catch (thrown) { ${back} ${name}.leave(false); throw thrown; }
      ${back} ${name}.endSend();
    } else ${name}.send(sent);`;
  }

  /** The code that sends `sent` to the fork `target`, which starts a run of its own. */
  private sharing(): string {
    const sites = Array.from({ length: CALL_SITES }, (_unused, n) => `case ${n}: code.value(value); break;`);
    const call = `const { callSite, code } = shortcut; switch (callSite) { ${sites.join(' ')} }`;
    return `const { shortcut } = target;
      if (shortcut === undefined) target.send(sent); else { ${this.sending('target', counting('target', call))} }`;
  }

  private sending(name: string, handOver: string): string {
    const { channel } = this.run[0];
    return this.inline(templateOf(channel, 'send') as Template, channel, name, { handOver });
  }

  /** The code that has stage number `n` handle `sent`. With no `send`, the run ends there. */
  private stage(n: number, send: string | undefined): string {
    const [{ stage }, name] = [this.run[n] as Part, `this.stage${n}`];
    const template = templateOf(stage, 'value');
    if (template === undefined) return `${name}.value(sent);`;
    return this.inline(template, stage, name, send === undefined ? {} : { send });
  }

  /** A method of one parameter and no result, as a block that takes `sent`. */
  private inline(template: Template, receiver: object, name: string, exits: Exits): string {
    const label = `${bare(name)}_done`;
    return `${label}: { const ${template[0]} = sent; ${this.fill(template, receiver, name, { ...exits, label })} }`;
  }

  /** Puts code in the place of each mark. */
  private fill([, body]: Template, receiver: object, name: string, exits: Exits): string {
    const { handOver, label, send } = exits;
    const codes: Record<string, string | undefined> = {
      this: name,
      return: label === undefined ? 'return;' : `break ${label};`,
      send: send ?? `${name}.output.send(sent);`,
      handOver,
    };
    return body.replace(/\$(?:call_(\w+)\(|(\w+))/g, (_mark, method: string | undefined, mark: string) => {
      if (method !== undefined) return this.calling(receiver, name, method);
      return mark === 'share' ? this.sharing() : (codes[mark] as string);
    });
  }

  /** The start of a call of a method, or of the shape's own copy of it if it has a template. */
  private calling(receiver: object, name: string, method: string): string {
    const template = templateOf(receiver, method);
    if (template === undefined) return `${name}.${method}(`;
    const copy = `${bare(name)}_${method}`;
    if (!this.functions.has(copy)) {
      this.functions.set(copy, '');
      const body = this.fill(template, receiver, bare(name), {});
      this.functions.set(copy, `function ${copy}(${bare(name)}, ${template[0]}) { ${body} }`);
    }
    return `${copy}(${name}, `;
  }
}

/** `code`, unless the channel's countdown runs out at this value. */
function counting(name: string, code: string): string {
  return `if (${name}.countdown !== 0 && --${name}.countdown === 0) ${name}.callOut(value); else { ${code} }`;
}

/** A field's name, as that of a variable. */
function bare(name: string): string {
  return name.replace('this.', '');
}
