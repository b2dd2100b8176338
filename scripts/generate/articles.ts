// Gathers what the reference describes, whichever way the source declares it.
import type ts from 'typescript';
import { type Comment, commentOf, type Entry, isInMainEntry } from './catalogue';
import { declarationIn, type Member, membersOf, signatureOf } from './declarations';
import { type Place, placeOf } from './families';
import { isInLean } from './lean';
import { arityOf, methodSignatures } from './signatures';

/** One entry of the reference. */
export interface Article extends Place {
  name: string;
  /** What a program calls it: `map` for a method, `_.range` for a function of `_`. */
  title: string;
  /** Each without the name. */
  signatures: string[];
  /** A call of the twin, with all of its arguments. */
  twin?: string;
  /** Whether `strath/lean` has a function of the same name. */
  isInLean?: boolean;
  comment: Comment;
  nodes: readonly ts.Node[];
}

const STREAM = declarationIn('stream/stream.ts', 'Stream');

const STRATH = declarationIn('assembly/assemble.ts', 'Strath');

const isOfFantasyLand = ({ name }: Member): boolean => name.startsWith('fantasy-land/');

/** What streams and `_` have for Fantasy Land, each with the way in which a program writes it. */
export function fantasyLandMembers(): [title: string, Member][] {
  return Object.entries({ stream: STREAM, _: STRATH }).flatMap(([owner, type]) =>
    membersOf(type)
      .filter(isOfFantasyLand)
      .map((member): [string, Member] => [`${owner}['${member.name}']`, member]),
  );
}

/** The members of `Stream` that have no entry of their own, and are only listed. */
export function lesserMembers(): Member[] {
  return membersOf(STREAM).filter((member) => !hasExample(member) && !isOfFantasyLand(member));
}

const hasExample = ({ nodes }: Member): boolean => commentOf(nodes[0]).example !== undefined;

export function articlesOf(catalogue: Entry[]): Article[] {
  const methods = membersOf(STREAM).filter(hasExample);
  const constants = membersOf(STRATH).filter((member) => !isOfFantasyLand(member));
  return [
    ...catalogue.map(fromEntry),
    ...methods.map((member) => fromMember(member, '')),
    ...constants.map((member) => fromMember(member, '_.')),
  ].sort((a, b) => a.rank - b.rank);
}

function fromEntry(entry: Entry): Article {
  const { name, module, isMethod, overloads, comment } = entry;
  const isOnUnderscore = !isMethod && isInMainEntry(entry);
  return {
    ...placeOf(name, module),
    name,
    title: name === 'create' ? '_' : `${isOnUnderscore ? '_.' : ''}${name}`,
    signatures: signaturesOf(entry),
    twin: isMethod ? twinOf(entry) : undefined,
    isInLean: isInLean(entry),
    comment,
    nodes: overloads,
  };
}

/** More overloads than this are for the compiler, and tell a reader less than one signature would. */
const MOST_OVERLOADS = 6;

function signaturesOf(entry: Entry): string[] {
  const { comment, isMethod, name, overloads } = entry;
  if (comment.tags.signature !== undefined) return comment.tags.signature.split('\n');
  if (overloads.length > MOST_OVERLOADS) throw new Error(`${name} has many overloads. Give it a @signature.`);
  return isMethod ? methodSignatures(entry) : overloads.map(withoutName);
}

function fromMember({ name, nodes }: Member, prefix: string): Article {
  return {
    ...placeOf(name, nodes[0].getSourceFile().fileName),
    name,
    title: prefix + name,
    signatures: nodes.map(withoutName),
    comment: commentOf(nodes[0]),
    nodes,
  };
}

function withoutName(node: ts.Declaration): string {
  return signatureOf(node).replace(/^[^<(:]+/, '');
}

function twinOf(entry: Entry): string | undefined {
  const [required, optional] = arityOf(entry);
  if (required === undefined) return undefined;
  const count = optional === undefined ? required : required + 1;
  const { parameters } =
    entry.overloads.find((overload) => overload.parameters.length > count) ?? entry.implementation;
  const names = parameters
    .slice(1, count + 1)
    .map(({ name }, index) => name.getText() + (index < required ? '' : '?'));
  return `_.${entry.name}(${[...names, 'source'].join(', ')})`;
}
