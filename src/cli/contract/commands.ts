import type { Command } from 'commander'
import { defineCheck } from './check.js'
import { defineProxy } from './proxy.js'
import { defineTest } from './test.js'

const COMMANDS: ((program: Command) => void)[] = [defineProxy, defineTest, defineCheck]

export function defineContractCommands(program: Command): void {
  for (const define of COMMANDS) define(program)
}
