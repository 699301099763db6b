// Compiles src/ into a fresh dist/, then bundles the command into dist/cli/ and the console's page into dist/console/.
import { spawnSync } from 'node:child_process'
import { chmodSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { build } from 'vite'

rmSync('dist', { recursive: true, force: true })
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
const { status } = spawnSync(process.execPath, [tsc], { stdio: 'inherit' })
if (status !== 0) process.exit(1)

// The command starts sooner from a few files than from two hundred. Dependencies stay outside.
await build({
  configFile: false,
  logLevel: 'warn',
  ssr: { external: true },
  build: {
    ssr: 'dist/cli/main.js',
    outDir: 'dist/command',
    target: 'node20',
    rolldownOptions: { output: { chunkFileNames: '[name].js' } },
  },
})
rmSync('dist/cli', { recursive: true })
renameSync('dist/command', 'dist/cli')
chmodSync('dist/cli/main.js', 0o755)

await build({ configFile: 'src/console/vite.config.js' })
// tsc writes its output even when it fails, so only this file says that a build succeeded.
writeFileSync('dist/.built', '')
