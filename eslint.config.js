import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['build*/', 'tests/bench/node-red-settings.js'] },
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  { files: ['plugins/web/page/**'], languageOptions: { globals: globals.browser } },
  { files: ['tests/**'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
