import type { Command } from 'commander'

const COMMANDS: ((program: Command) => void)[] = []

export function defineContractCommands(program: Command): void {
  for (const define of COMMANDS) define(program)
}
