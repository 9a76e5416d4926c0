import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["views/**"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
