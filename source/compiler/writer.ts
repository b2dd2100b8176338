import type { Shortcut } from '../core/protocol';
import { helpers, templates } from './generated/templates';
import { type Compilable, type Part, type Run, templateOf } from './run';
import type { Template } from './template';
/** Makes the shortcut for one run. `onChange` is called when the run's stages turn out to have changed. */
export type Factory = (run: Run, onChange: () => void) => Shortcut<unknown>;

/** The code for the ways out of a stage, where the run goes on along them. */
interface Exits {
  readonly send?: string;
  readonly share?: string;
}

/**
 * Writes the code for runs like this one, by putting each stage's template inside the one before. The code
 * is the plain stages' own, so whatever a callback does in mid-run, it finds the state that they would have
 * left. No text but the templates' gets into it.
 */
export class CodeWriter {
  /** The functions that all runs of the shape share, by name. */
  private readonly functions = new Map<string, string>();

  constructor(private readonly run: Run) {}

  /** The body of a function that takes `helpers` and gives a `Factory`. */
  write(): string {
    const { run } = this;
    const source = run[0].channel.producer;
    const names = run.map((_part, n) => `{ channel: channel${n}, stage: stage${n} } = run[${n}]`);
    const constants = `const ${names.join(', ')}, source = channel0.producer;`;
    const setUp = run.map(({ stage }, n) => this.setUp(stage, `stage${n}`)).join('\n');
    const value = this.stage(0);
    const template = templateOf(source, 'produce');
    const produce = template && this.fill(template, source, 'source', { send: this.channel(0) });
    return `'use strict';
      const { ${Object.keys(helpers).join(', ')} } = helpers;
      ${[...this.functions.values()].join('\n')}
      function produce(run, onChange) { ${constants} { ${produce ?? ''} } }
      return (run, onChange) => {
        ${constants}
        ${setUp}
        return {
          value(sent) { ${value} },
          produce: ${produce === undefined ? 'undefined' : '() => produce(run, onChange)'},
        };
      };`;
  }

  /** Gives a stage the shape's own copies of its step and its box's class. */
  private setUp(stage: Compilable & object, name: string): string {
    const step = templates.get(stage.callback);
    let code = '';
    if (step !== undefined) {
      this.functions.set(`${name}_callback`, `function ${name}_callback(${step[0]}) { ${step[1]} }`);
      code += `${name}.callback = ${name}_callback;`;
    }
    if (stage.box !== undefined) {
      // In a class that only ever holds numbers, a running total is kept in place and not made anew.
      this.functions.set(`${name}_Box`, `class ${name}_Box { constructor(memo) { this.memo = memo; } }`);
      code += `${name}.box = new ${name}_Box(${name}.box.memo);`;
    }
    return code;
  }

  /** The code that sends `sent` on channel number `n`, and through all that follows it. */
  private channel(n: number): string {
    const [{ channel }, name] = [this.run[n] as Part, `channel${n}`];
    const code = this.inline(templateOf(channel, 'send') as Template, channel, name, {});
    const call = `${name}.handOver(value);`;
    return code.replace(
      call,
      () => `if (${name}.sink === stage${n}) { ${this.stage(n)} } else { onChange(); ${call} }`,
    );
  }

  /** The code that has stage number `n` handle `sent`. */
  private stage(n: number): string {
    const [{ stage }, name] = [this.run[n] as Part, `stage${n}`];
    const template = templateOf(stage, 'value');
    return template === undefined
      ? `${name}.value(sent);`
      : this.inline(template, stage, name, this.exitsOf(n));
  }

  private exitsOf(n: number): Exits {
    const { branches = [], next } = this.run[n] as Part;
    return {
      ...(next !== -1 && { send: this.channel(next) }),
      share: branches
        .map((place) => `if (target === channel${place}) { ${this.channel(place)} } else `)
        .join(''),
    };
  }

  /** A method of one parameter and no result, as a block that takes `sent`. */
  private inline([parameter, body]: Template, receiver: object, name: string, exits: Exits): string {
    const block = this.fill(
      [parameter, body.replaceAll('return;', `break ${name}_done;`)],
      receiver,
      name,
      exits,
    );
    return `${name}_done: { const ${parameter} = sent; ${block} }`;
  }

  /** Names the receiver, and has it call copies of those of its methods that have templates. */
  private fill([, body]: Template, receiver: object, name: string, { send, share = '' }: Exits): string {
    const withCopies = body.replace(/\$this\.(\w+)\(/g, (call, method: string) => {
      const template = templateOf(receiver, method);
      if (template === undefined) return call;
      const copy = `${name}_${method}`;
      if (!this.functions.has(copy)) {
        this.functions.set(copy, '');
        this.functions.set(
          copy,
          `function ${copy}(${name}, ${template[0]}) { ${this.fill(template, receiver, name, {})} }`,
        );
      }
      return `${copy}(${name}, `;
    });
    return withCopies
      .replaceAll('$this', name)
      .replace(/\$send|\$share/g, (mark) =>
        mark === '$send' ? (send ?? `${name}.output.send(sent);`) : `${share}target.send(sent);`,
      );
  }
}
