import type { Command } from 'commander'
import { definePush } from './push.js'
import { defineServe } from './serve.js'

export function defineHostingCommands(program: Command): void {
  for (const define of [defineServe, definePush]) define(program)
}
