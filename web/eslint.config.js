// Run from the top of the checkout, so that the player in views/ is within reach.
import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["web/generated"] },
  js.configs.recommended,
  { files: ["views/**"], languageOptions: { globals: globals.browser } },
  { files: ["web/**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["web/**/*.ts"],
    extends: typescript.configs.recommendedTypeChecked,
    languageOptions: { parserOptions: { project: "web/tsconfig.json", tsconfigRootDir: process.cwd() } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
);
