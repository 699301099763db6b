/**
 * Rewrites the spellings that Prism's parser takes into those that commander does: `--verboseLevel`, `--cors=false`,
 * `-p=4010`, flags before the command. It also reads each flag's `SPECIMEN_*` variable.
 */
import { Option, type Command } from 'commander'
import { SpecimenError } from '../core/diagnostic.js'

/** The commands whose flags have variables. */
const withVariables = new WeakSet<Command>()

export const readsEnvironment = (command: Command): Command => (withVariables.add(command), command)

/** Adds a flag that is on or off. Its other form works too, and is left out of the help. */
export function addSwitch(command: Command, flags: string, description: string): Command {
  const option = new Option(flags, description)
  const name = option.name().replace(/^no-/, '')
  const opposite = new Option(option.negate ? `--${name}` : `--no-${name}`).hideHelp()
  // With the plain form first, commander leaves the value undefined until one of the two is given.
  return option.negate ? command.addOption(opposite).addOption(option) : command.addOption(option).addOption(opposite)
}

const spelling = (flag: string): string => flag.toLowerCase().replaceAll('-', '')
const isSwitch = ({ required, optional }: Option): boolean => !required && !optional

function switchFlag(command: Command, option: Option, isOn: boolean): string[] {
  const name = option.name().replace(/^no-/, '')
  const flag = isOn !== option.negate ? `--${name}` : `--no-${name}`
  return command.options.some(({ long }) => long === flag) ? [flag] : []
}

function rewrite(command: Command, args: string[]): string[] {
  const rewritten: string[] = []
  for (let index = 0; index < args.length; index++) {
    const arg = args[index] ?? ''
    if (arg === '--') return [...rewritten, ...args.slice(index)]
    const [, flag = '', inline] = /^(--[^=]+|-\w)(?:=(.*))?$/s.exec(arg) ?? []
    const option =
      flag &&
      command.options.find(
        ({ long = '', short }) => short === flag || (flag.startsWith('--') && spelling(long) === spelling(flag)),
      )
    if (!option) rewritten.push(arg)
    else if (!isSwitch(option)) {
      const value = inline ?? (option.required ? args[++index] : undefined)
      // Where -h is the host, someone who gives it no value is asking for help.
      if (value === undefined) rewritten.push(flag === '-h' ? '--help' : (option.long ?? flag))
      else rewritten.push(`${option.long}=${value}`)
    } else {
      const value = inline ?? (/^(true|false)$/.test(args[index + 1] ?? '') ? args[++index] : 'true')
      rewritten.push(...(value === 'true' || value === 'false' ? switchFlag(command, option, value === 'true') : [arg]))
    }
  }
  return rewritten
}

function fromEnvironment(command: Command, given: string[], environment: NodeJS.ProcessEnv): string[] {
  return command.options
    .filter(({ negate }) => !negate)
    .flatMap((option) => {
      const variable = `SPECIMEN_${option.name().toUpperCase().replaceAll('-', '_')}`
      const value = environment[variable]
      // Kubernetes sets SPECIMEN_PORT=tcp://... in every pod beside a service called "specimen".
      if (!value || value.startsWith('tcp://') || given.some((arg) => arg.startsWith(`${option.long}=`))) return []
      if (!isSwitch(option)) return `${option.long}=${value}`
      if (/^(true|1|yes|on|false|0|no|off)$/i.test(value))
        return switchFlag(command, option, /^(true|1|yes|on)$/i.test(value))
      throw new SpecimenError({
        code: 'invalid-option',
        cause: `${variable} cannot be "${value}".`,
        remedy: 'Set it to true or false.',
      })
    })
}

export function normaliseArguments(program: Command, args: string[], environment: NodeJS.ProcessEnv): string[] {
  if (args.length === 1 && args[0] === '-v') return ['--version']
  const index = args[0]?.startsWith('-')
    ? args.findIndex((arg) => program.commands.some((command) => command.name() === arg))
    : 0
  const command = program.commands.find((candidate) => candidate.name() === args[index])
  if (!command) return args
  if (args.includes('--version')) return ['--version']
  const given = rewrite(command, args.toSpliced(index, 1))
  return [command.name(), ...(withVariables.has(command) ? fromEnvironment(command, given, environment) : []), ...given]
}
