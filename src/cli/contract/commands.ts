import type { Command } from 'commander'
import { defineCheck } from './check.js'
import { defineProxy } from './proxy.js'
import { defineTest } from './test.js'

export function defineContractCommands(program: Command): void {
  for (const define of [defineProxy, defineTest, defineCheck]) define(program)
}
