import type { Command } from 'commander'

const COMMANDS: ((program: Command) => void)[] = []

export function defineHostingCommands(program: Command): void {
  for (const define of COMMANDS) define(program)
}
