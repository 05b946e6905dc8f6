import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  { ignores: ["dist", "src/kernels/exports.d.ts"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: "error", "prefer-const": ["error", { destructuring: "all" }] },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/kernels/assembly/**"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "prefer-const": ["error", { destructuring: "all" }],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    // AssemblyScript has its own type system, in which == is strict and 64-bit literals are exact.
    files: ["src/kernels/assembly/**/*.ts"],
    extends: [typescript.configs.recommended],
    rules: {
      eqeqeq: "off",
      "no-loss-of-precision": "off",
      "@typescript-eslint/explicit-function-return-type": "error",
    },
  },
);
