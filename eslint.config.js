import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/.*/", "build/", "data/", "dist/", "static/vendor/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-eval": "error", "no-implied-eval": "error", "no-var": "error", "prefer-const": "error" } },
  {
    files: ["static/**", "tests/**"],
    languageOptions: { globals: { ...globals.browser, backgroundFetch: "readonly", htmx: "readonly", Plotly: "readonly" } },
    rules: { "no-restricted-globals": ["error", { name: "fetch", message: "Use backgroundFetch, which shows failures." }] },
  },
];
