import ts from 'typescript';
import type { Entry } from './catalogue';

interface TypeParameter {
  name: string;
  text: string;
  constraint: string;
}

interface Parameter {
  text: string;
  isOptional: boolean;
}

interface Signature {
  typeParameters: TypeParameter[];
  /** The type of `this`: a `Stream`, or one of its aliases in `source/stream/marked.ts`. */
  receiver: string;
  /** What the receiver is a stream of. */
  item: string;
  parameters: Parameter[];
  result: string;
}

function parse(overload: ts.FunctionDeclaration): Signature {
  const [first, ...parameters] = overload.parameters;
  const receiver = first?.type;
  const item = receiver && ts.isTypeReferenceNode(receiver) ? receiver.typeArguments?.[0] : undefined;
  if (receiver === undefined || item === undefined || overload.type === undefined) {
    throw new Error(`${overload.name?.text ?? ''} needs \`this: Stream<…>\` and a result type`);
  }
  return {
    receiver: receiver.getText(),
    item: item.getText(),
    result: overload.type.getText(),
    typeParameters: (overload.typeParameters ?? []).map((parameter) => ({
      name: parameter.name.text,
      text: parameter.getText(),
      constraint: parameter.constraint?.getText() ?? '',
    })),
    parameters: parameters.map(({ name, type, questionToken, initializer }) => ({
      text: `${name.getText()}: ${type?.getText() ?? 'unknown'}`,
      isOptional: questionToken !== undefined || initializer !== undefined,
    })),
  };
}

const mentions = (text: string, name: string): boolean => new RegExp(`\\b${name}\\b`).test(text);
const angled = (all: TypeParameter[]): string =>
  all.length > 0 ? `<${all.map(({ text }) => text).join(', ')}>` : '';
const listed = (all: Parameter[]): string =>
  all.map(({ text, isOptional }) => (isOptional ? text.replace(':', '?:') : text)).join(', ');

/** A method's signatures. A plain `T` is the interface's own, so that `map<Result>(…)` takes one type. */
export function methodSignatures({ overloads }: Entry): string[] {
  return overloads.map(parse).map(({ typeParameters, receiver, item, parameters, result }) => {
    const isPlain = item === 'T' && typeParameters.some(({ text }) => text === 'T');
    const own = isPlain ? typeParameters.filter(({ name }) => name !== 'T') : typeParameters;
    const self =
      isPlain && receiver === 'Stream<T>' ? [] : [{ text: `this: ${receiver}`, isOptional: false }];
    return `${angled(own)}(${listed([...self, ...parameters])}): ${result === 'Stream<T>' && isThis(overloads) ? 'this' : result}`;
  });
}

/** Node's types want `this` from the methods that they share with us. */
function isThis([first]: ts.FunctionDeclaration[]): boolean {
  return ['destroy', 'end', 'pause', 'resume', 'setEncoding', 'unpipe', 'wrap'].includes(
    first?.name?.text ?? '',
  );
}

/** How a twin takes its arguments, as `Arity` in `source/assembly/twin.ts`; empty where there is no twin. */
export function arityOf({ comment, implementation, name }: Entry): [] | [number] | [number, string] {
  const { twin } = comment.tags;
  if (twin === 'none') return [];
  if (twin !== undefined && /^\d+$/.test(twin)) return [Number(twin)];
  const { parameters } = parse(implementation);
  const required = parameters.filter(({ isOptional }) => !isOptional).length;
  if (parameters.length > required + 1)
    throw new Error(`${name}: a twin can have only one optional argument`);
  return parameters.length === required ? [required] : [required, twin ?? 'options'];
}

/** The type of a function with these signatures. */
export function callable(signatures: string[]): string {
  if (signatures.length > 1) return `{ ${signatures.join('; ')} }`;
  const file = ts.createSourceFile('', `interface _ { ${signatures.join()} }`, ts.ScriptTarget.Latest, true);
  const { type } = (file.statements[0] as ts.InterfaceDeclaration).members[0] as ts.CallSignatureDeclaration;
  const result = type?.getText() ?? '';
  return `${signatures.join().slice(0, -`: ${result}`.length)} => ${result}`;
}

/** A twin's type, with a signature for every way of spreading the arguments, and then the source, over calls. */
export function twinType(entry: Entry): string {
  if (entry.comment.tags.twinType !== undefined) return entry.comment.tags.twinType;
  const [required = 0, optional] = arityOf(entry);
  const derived = generalSignatures(entry).flatMap((signature) => {
    if (signature.parameters.length > required + (optional === undefined ? 0 : 1)) return [];
    const parameters = signature.parameters.map((parameter, index) => ({
      ...parameter,
      isOptional: parameter.isOptional && optional !== undefined && index >= required,
    }));
    return calls({ ...signature, parameters }, true);
  });
  return curriedType(entry, derived);
}

/** The type of a method's function in `strath/lean`, which takes all the arguments, and then the source. */
export function stepMakerType(entry: Entry): string {
  if (entry.comment.tags.twinType !== undefined) return `() => ${entry.comment.tags.twinType}`;
  const derived = generalSignatures(entry).map((signature) =>
    partialCall(signature, signature.parameters.length),
  );
  return curriedType(entry, derived);
}

/** A step with overloads cannot be inferred through `through`, so those for special cases are left out. */
function generalSignatures({ overloads }: Entry): Signature[] {
  return overloads
    .map(parse)
    .filter(({ parameters, result }) => !/\b(Only\w+|ChunkOf)</.test(listed(parameters) + result));
}

function curriedType({ comment }: Entry, derived: string[]): string {
  const byHand = comment.tags.curried?.replace(/\s+/g, ' ');
  return callable([...new Set(byHand === undefined ? derived : [byHand, ...derived])]);
}

function calls(signature: Signature, isFirst: boolean): string[] {
  const { typeParameters, receiver, item, parameters, result } = signature;
  const marked = receiver.startsWith('Stream<') ? '' : `${receiver} | `;
  const source = { text: `source: ${marked}Source<${item}>`, isOptional: false };
  const required = parameters.filter(({ isOptional }) => !isOptional);
  const withOptional = parameters.map((parameter) => ({ ...parameter, isOptional: false }));
  const whole = (required.length < parameters.length ? [withOptional, required] : [required]).map(
    (given) => `${angled(typeParameters)}(${listed([...given, source])}): ${result}`,
  );
  if (parameters.length === 0 && !isFirst) return whole;
  const counts = [...required.keys()].slice(1).concat(parameters.length);
  const partial = counts.map((count) => partialCall(signature, count));
  // The last signature is the one that counts when the twin itself is passed to `through`.
  return required.length === 0 ? [...partial, ...whole] : [...whole, ...partial];
}

/** The signature that takes the first `count` arguments, and gives a function that takes the rest. */
function partialCall(signature: Signature, count: number): string {
  const given = listed(signature.parameters.slice(0, count));
  const [now, later] = splitTypeParameters(signature.typeParameters, given);
  const rest = { ...signature, typeParameters: later, parameters: signature.parameters.slice(count) };
  return `${angled(now)}(${given}): ${callable(calls(rest, false))}`;
}

/** Keeps the type parameters that some arguments say nothing of open for the call that does. */
function splitTypeParameters(
  all: TypeParameter[],
  given: string,
): [now: TypeParameter[], later: TypeParameter[]] {
  const now = all.filter(({ name }) => mentions(given, name));
  const later = all.filter((parameter) => !now.includes(parameter));
  const key = now.find(({ constraint }) => constraint === 'keyof T');
  if (key !== undefined && later.some(({ name }) => name === 'T')) {
    const owner = `T extends Partial<Record<${key.name}, unknown>>`;
    return [
      now.map((parameter) =>
        parameter === key ? { ...key, text: `${key.name} extends PropertyKey` } : parameter,
      ),
      later.map((parameter) => (parameter.name === 'T' ? { ...parameter, text: owner } : parameter)),
    ];
  }
  const isNeeded = ({ name }: TypeParameter): boolean => now.some(({ text }) => mentions(text, name));
  return [all.filter(isNeeded), all.filter((parameter) => !isNeeded(parameter))];
}
