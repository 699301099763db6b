// Compiles src/ into a fresh dist/, and bundles the console's page into dist/console/.
import { spawnSync } from 'node:child_process'
import { chmodSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { build } from 'vite'

rmSync('dist', { recursive: true, force: true })
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
const { status } = spawnSync(process.execPath, [tsc], { stdio: 'inherit' })
if (status !== 0) process.exit(1)
await build({ configFile: 'src/console/vite.config.js' })
chmodSync('dist/cli/main.js', 0o755)
// tsc writes its output even when it fails, so only this file says that a build succeeded.
writeFileSync('dist/.built', '')
