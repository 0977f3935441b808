import { StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { tagHighlighter, tags } from "@lezer/highlight";

const words = (list: string) => new Set(list.split(" "));

const keywords = words(
  "annotation any array constraint default diff div else elseif endif enum function if in include intersect let " +
    "maximize minimize mod not of opt output par predicate satisfy solve subset superset symdiff test then type " +
    "union var where xor",
);
const types = words("bool float int list record set string tuple");

interface Reading {
  inComment: boolean;
  afterColons: boolean;
}

function token(stream: StringStream, reading: Reading): string | null {
  if (reading.inComment || stream.match("/*")) {
    reading.inComment = !stream.match(/^.*?\*\//);
    if (reading.inComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.eatSpace()) return null;
  const annotation = reading.afterColons;
  reading.afterColons = stream.match("::") !== null;
  if (reading.afterColons) return "meta";
  if (stream.match(/^%.*/)) return "comment";
  if (stream.match(/^"(?:[^"\\]|\\.)*"?/)) return "string";
  if (stream.match(/^(?:0x[\da-f]+|\d+(?:\.\d+)?(?:e[+-]?\d+)?)/i)) return "number";
  if (stream.match(/^[a-z_]\w*/i)) return annotation ? "meta" : kindOfWord(stream.current(), stream.peek());
  stream.next();
  return null;
}

function kindOfWord(word: string, next: string | undefined): string | null {
  if (keywords.has(word)) return "keyword";
  if (types.has(word)) return "typeName";
  if (word === "true" || word === "false") return "number";
  if (word.startsWith("X_INTRODUCED_")) return "meta";
  return next === "(" ? "macroName" : null;
}

/** Highlights MiniZinc and FlatZinc, which share their words. The colours are in editor.css. */
export const zinc = [
  StreamLanguage.define<Reading>({
    startState: () => ({ inComment: false, afterColons: false }),
    token,
    languageData: { commentTokens: { line: "%" } },
  }),
  syntaxHighlighting(
    tagHighlighter([
      { tag: [tags.keyword, tags.typeName], class: "code-keyword" },
      { tag: tags.macroName, class: "code-call" },
      { tag: [tags.number, tags.string], class: "code-value" },
      { tag: tags.meta, class: "code-aside" },
      { tag: tags.comment, class: "code-comment" },
    ]),
  ),
];
