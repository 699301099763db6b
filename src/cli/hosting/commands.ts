import type { Command } from 'commander'
import { definePush } from './push.js'
import { defineServe } from './serve.js'

const COMMANDS: ((program: Command) => void)[] = [defineServe, definePush]

export function defineHostingCommands(program: Command): void {
  for (const define of COMMANDS) define(program)
}
