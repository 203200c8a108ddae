import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["web/static/vendor", "e2e/test-results", "dist", ".tools"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error", "no-eval": "error" } },
  { files: ["web/static/js/**"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["e2e/**", "*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
