import { defineConfig } from 'vite'

export default defineConfig({
  root: import.meta.dirname,
  // The page is served under the root of each mock.
  base: './',
  logLevel: 'warn',
  build: {
    outDir: '../../dist/console',
    emptyOutDir: true,
    assetsInlineLimit: 0,
    modulePreload: false,
    license: { fileName: 'licenses.md' },
  },
})
