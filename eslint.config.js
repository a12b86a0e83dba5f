import js from "@eslint/js";
import globals from "globals";

const STATIC = "src/linebalance/page/static";
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe"];

export default [
  { ignores: [".venv", "build", "site"] },
  {
    files: [`${STATIC}/**/*.js`],
    languageOptions: { globals: globals.browser },
    rules: {
      ...js.configs.recommended.rules,
      eqeqeq: "error",
      "no-eval": "error",
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
      "no-restricted-properties": [
        "error",
        ...markup.map((property) => ({ property, message: "Users' text must stay text." })),
      ],
    },
  },
  {
    // The components also work in a file of their own, with no server.
    files: [`${STATIC}/components/*.js`],
    rules: {
      "no-restricted-globals": ["error", "fetch"],
      "no-restricted-imports": ["error", { patterns: ["../*"] }],
    },
  },
];
