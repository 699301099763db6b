#!/usr/bin/env node
/** The `specimen` command. Each command's file holds its flags, and loads its work only when it runs. */
import { readFileSync } from 'node:fs'
import { Command, CommanderError } from 'commander'
import { messageOf, SpecimenError } from '../core/diagnostic.js'
import { packageFile } from '../core/package-file.js'
import { normaliseArguments } from './arguments.js'
import { defineContractCommands } from './contract/commands.js'
import { defineGenerate } from './generate.js'
import { defineHostingCommands } from './hosting/commands.js'
import { defineMock } from './mock.js'

const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }

const program = new Command('specimen')
  .description('A mock server whose answers are valid, believable and repeatable.')
  .version(version, '-V, --version')
  .enablePositionalOptions()
  .exitOverride()
  .showHelpAfterError('For example: specimen mock api.yaml\n"specimen --help" lists the commands.')
  .addHelpText(
    'after',
    '\nExamples:\n  specimen mock api.yaml\n  specimen generate user.schema.json --count 10\n  specimen help mock',
  )

for (const define of [defineMock, defineGenerate, defineContractCommands, defineHostingCommands]) define(program)

// The reader of a pipe may leave early, as `head` does.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error
  })
}

async function main(): Promise<void> {
  await program.parseAsync(normaliseArguments(program, process.argv.slice(2), process.env), { from: 'user' })
}

// The command is bundled as CommonJS, which has no top-level `await`.
main().catch((error: unknown) => {
  // Commander has printed its own message.
  if (!(error instanceof CommanderError)) {
    const hint =
      process.env.SPECIMEN_DEBUG && error instanceof Error
        ? `\n${error.stack}`
        : " This is a fault of Specimen's; SPECIMEN_DEBUG=1 shows where."
    console.error(`error: ${error instanceof SpecimenError ? error.message : `${messageOf(error)}.${hint}`}`)
  }
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2
})
