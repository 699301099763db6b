// Finds the installed PostgreSQL.
import { existsSync, readdirSync } from 'node:fs'
import { delimiter, join } from 'node:path'

// Debian and Ubuntu keep the server's programs off PATH.
const DEBIAN_VERSIONS = '/usr/lib/postgresql'

/** The folder that holds `initdb` and `postgres`, if there is one. */
export function postgresPrograms() {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS).sort((a, b) => b - a) : []
  return [
    ...(process.env.PATH ?? '').split(delimiter),
    ...versions.map((version) => join(DEBIAN_VERSIONS, version, 'bin')),
  ].find((candidate) => ['initdb', 'postgres'].every((name) => existsSync(join(candidate, name))))
}

/** Vitest's global set-up. It exits in place of throwing, which Vitest would report as "No test files found". */
export function setup() {
  if (postgresPrograms()) return
  console.error(
    'These tests need PostgreSQL. Run "apt-get install postgresql", or put the folder of its initdb on PATH.',
  )
  process.exit(1)
}
