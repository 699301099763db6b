/** The flags of the commands that serve. */
import { Option, type Command } from 'commander'
import { addSwitch, readsEnvironment } from './arguments.js'
import { addReadingFlags, type ReadingFlags } from './reading-flags.js'
import * as values from './values.js'

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const

export interface ListenFlags {
  port: number
  host: string
  verboseLevel: (typeof LOG_LEVELS)[number]
}

export interface MockFlags extends ListenFlags, ReadingFlags {
  dynamic?: boolean
  ignoreExamples?: boolean
  jsonSchemaFakerFillProperties?: boolean
  stateful?: boolean
  data?: string
  stateFile?: string
  errors?: boolean
  validateRequest?: boolean
  security?: boolean
  cors?: boolean
  delay?: [number, number]
  errorRate?: number
  callbackHosts?: string[]
  watch?: boolean
  control?: boolean
  controlOrigin?: string[]
  controlToken?: string
}

/** As with Prism, `-h` is the host. */
export function addListenFlags(command: Command): Command {
  return readsEnvironment(command)
    .helpOption('--help', 'show this help')
    .option('-p, --port <number>', 'the port; 0 takes a free one', values.port, 4010)
    .option('-h, --host <address>', 'the address to listen on', '127.0.0.1')
    .addOption(new Option('-v, --verbose-level <level>', 'how much to log').choices(LOG_LEVELS).default('info'))
    .addHelpText('after', '\nEach flag also has a variable: --verbose-level is SPECIMEN_VERBOSE_LEVEL.')
}

export function addMockFlags(command: Command): Command {
  addListenFlags(command).addHelpText('after', 'A switch takes true or false: --no-cors is SPECIMEN_CORS=false.')
  addSwitch(command, '--no-watch', 'do not reload documents when they change')

  command.optionsGroup('To shape the answers:')
  addSwitch(command, '-d, --dynamic', 'new data on every request, in place of examples')
  addSwitch(command, '--ignore-examples', 'generate repeatable data in place of examples')
  addSwitch(command, '--stateful', 'remember what is written')
  command
    .option('--data <file>', 'the starting records, as JSON or a template (implies --stateful)')
    .option('--state-file <file>', 'keep the records across restarts (implies --stateful)')
    .option('--delay <ms>', 'hold answers back: 200, or a range such as 100-500', values.delayRange)
    .option('--error-rate <share>', 'answer this share of requests with a documented error', values.share)
  addSwitch(command, '--errors', 'answer 500 where a response breaks the description')

  command.optionsGroup('To say what is allowed:')
  addSwitch(command, '--no-validate-request', 'accept any parameters and body')
  addSwitch(command, '--no-security', 'accept requests without credentials')
  addSwitch(command, '--no-cors', 'send no CORS headers')
  addSwitch(command, '--no-control', 'remove the routes under /_specimen/')
  command
    .option('--control-origin <origin>', 'let pages at this origin use the control routes (repeatable)', values.origins)
    .option('--control-token <token>', 'require this bearer token on the control routes')
    .option('--callback-hosts <hosts>', 'hosts that callbacks may go to, besides loopback', values.list)

  addReadingFlags(command).optionsGroup("For Prism's scripts:")
  addSwitch(command, '--json-schema-faker-fill-properties', 'make up keys for additionalProperties')
  return addSwitch(command, '-m, --multiprocess', 'has no effect')
}
