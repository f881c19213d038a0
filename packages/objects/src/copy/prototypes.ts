/** What a class adds to its instances, as far as JavaScript lets that be seen. Each test holds across realms. */
import { isErrorType } from '../stored/classes.js';

export interface Survey {
  /** The nearest built-in class whose instances the heap knows, or `'null'` if the chain of prototypes has none. */
  readonly base: string;
  /** Whether any prototype stands before that of `base`. */
  readonly isDerived: boolean;
  /** The name of a built-in class that stands before `base`, such as `Promise`. */
  readonly foreignBase: string | undefined;
  /**
   * The members for which an object without the class would give another answer, and no error. An ordinary method is
   * not among them, for a call of one that is missing throws.
   */
  readonly members: readonly (string | symbol)[];
  /** The data that an Error inherits, such as its `name`, which its copy keeps as its own. */
  readonly errorData: readonly string[];
  readonly hasMethods: boolean;
  /** A private field, as a message names it. */
  readonly privateField: string | undefined;
}

/** The key that marks a prototype which the library has put between a subclass and its built-in parent. */
export const BRIDGE = Symbol.for('slideheap.bridge');

const KNOWN_BASES =
  /^(Object|Map|Set|Date|RegExp|ArrayBuffer|DataView|Number|String|Boolean|BigInt|\w*Array)$/;
/** JavaScript calls these by itself, and does something else if they are missing. */
const HOOKS = new Set<string | symbol>([
  'toJSON',
  'then',
  Symbol.toPrimitive,
  Symbol.toStringTag,
  Symbol.iterator,
]);
/** Every Error answers to these, and its copy keeps their values. */
export const ERROR_KEYS: readonly string[] = ['name', 'message', 'code', 'stack'];

const NATIVE_CODE = /\{\s*\[native code\]\s*\}$/;
const COMMENTS_AND_STRINGS = /\/\/.*|\/\*[\s\S]*?\*\/|(["'])(?:\\.|(?!\1)[^\\\n])*\1|`(?:\\[\s\S]|[^\\`])*`/g;
/** The declaration of a private field that is not static. */
const PRIVATE_FIELD = /[{};\n][ \t]*(#[\p{ID_Continue}$]+)(?=[ \t]*[=;}\r\n])/u;
/** What TypeScript, esbuild and Babel make of one for an older JavaScript. */
const COMPILED_PRIVATE_FIELD =
  /(?:__classPrivateField[GS]et|__privateAdd|_classPrivateFieldInitSpec)\(this\b/;

const surveys = new WeakMap<object, Survey>();

function privateFieldIn(source: string): string | undefined {
  const declared = PRIVATE_FIELD.exec(source.replace(COMMENTS_AND_STRINGS, ''))?.[1];
  if (declared !== undefined) return `the private field ${declared}`;
  return COMPILED_PRIVATE_FIELD.test(source) ? 'a private field' : undefined;
}

/** The class that a prototype belongs to. */
function classOf(link: object): { readonly name: string; readonly source: string } | undefined {
  const type: unknown = Object.getOwnPropertyDescriptor(link, 'constructor')?.value;
  if (typeof type !== 'function' || type.prototype !== link) return undefined;
  return { name: type.name, source: Function.prototype.toString.call(type) };
}

function survey(prototype: object): Survey {
  const links: object[] = [];
  let base = 'null';
  let foreignBase: string | undefined;
  let privateField: string | undefined;
  let link: object | null = prototype;
  for (; link !== null; link = Object.getPrototypeOf(link)) {
    const { name = '', source = '' } = classOf(link) ?? {};
    const isNative = NATIVE_CODE.test(source);
    if (isNative && (KNOWN_BASES.test(name) || isErrorType(name))) {
      base = name;
      break;
    }
    if (isNative) foreignBase ??= name;
    privateField ??= privateFieldIn(source);
    if (!Object.hasOwn(link, BRIDGE)) links.push(link);
  }
  const members = new Set<string | symbol>();
  const errorData = new Set<string>();
  let hasMethods = false;
  for (const each of links)
    for (const key of Reflect.ownKeys(each)) {
      if (key === 'constructor' || (typeof key === 'symbol' && (!HOOKS.has(key) || isErrorType(base))))
        continue;
      const descriptor = Object.getOwnPropertyDescriptor(each, key) as PropertyDescriptor;
      const isMethod = typeof descriptor.value === 'function';
      hasMethods ||= isMethod;
      if (!isErrorType(base)) {
        if (!isMethod || HOOKS.has(key) || (link !== null && key in link)) members.add(key);
      } else if ('value' in descriptor && !isMethod) errorData.add(key as string);
      else if (isMethod ? HOOKS.has(key) : !ERROR_KEYS.includes(key as string)) members.add(key);
    }
  return {
    base,
    isDerived: links.length > 0,
    foreignBase,
    members: [...members],
    errorData: [...errorData],
    hasMethods,
    privateField,
  };
}

/** It looks at each prototype once. */
export function surveyOf(prototype: object): Survey {
  let known = surveys.get(prototype);
  if (known === undefined) {
    known = survey(prototype);
    surveys.set(prototype, known);
  }
  return known;
}
