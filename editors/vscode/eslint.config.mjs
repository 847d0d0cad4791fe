// Run from the project's root, so that it also covers the playground, and the analysis page's script in server/.
import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default typescript.config(
  { ignores: ['**/node_modules', '**/dist', '**/target'] },
  js.configs.recommended,
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
  // Tests pass functions to the browser.
  { files: ['server/**/*.js', 'editors/*/test/**'], languageOptions: { globals: globals.browser } },
);
