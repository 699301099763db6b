/** Starts a server from flags, says so, and runs it until it is told to stop. */
import { CONSOLE_PATH } from '../app/console.js'
import { MockServer, type ServerOptions } from '../app/mock-set.js'
import { mockOptions } from '../mock/options.js'
import { createLog } from './log.js'
import { readingOptions } from './reading-flags.js'
import { routeList } from './route-list.js'
import type { MockFlags } from './server-flags.js'

/** `own` is what a command adds: its way to respond, or its own listener for each exchange. */
export async function startServer(
  documents: string[],
  flags: MockFlags,
  own: Pick<ServerOptions, 'respond' | 'onExchange'> = {},
): Promise<MockServer> {
  const { host, port, cors = true, watch = true, control = true, data, stateFile, dialect } = flags
  const reading = await readingOptions(flags, { fillProperties: flags.jsonSchemaFakerFillProperties })
  const { onCallback, onExchange, ...log } = await createLog(flags.verboseLevel)
  return MockServer.start(
    documents.map((location) => ({ location })),
    {
      ...log,
      host,
      port,
      cors,
      watch,
      stateFile,
      load: { dialect },
      data: data === undefined ? undefined : { location: data },
      control: control ? { origins: flags.controlOrigin ?? [], token: flags.controlToken } : undefined,
      mock: { ...mockOptions(reading, flags), onCallback },
      respond: own.respond,
      onExchange(exchange, root) {
        onExchange(exchange, root)
        own.onExchange?.(exchange, root)
      },
    },
  )
}

/** "Every address" is not one that a client can call. */
export const callable = (url: string): string =>
  url.replace('//0.0.0.0:', '//127.0.0.1:').replace('//[::]:', '//[::1]:')

export const consoleLine = (url: string): string => `The console is at ${callable(url)}${CONSOLE_PATH}`

/** Scripts wait for it, so it is printed at every log level. */
export const readyLine = (url: string): string => `Specimen is listening on ${url}`

export function announce({ mocks, url }: MockServer, { verboseLevel, control = true }: MockFlags): void {
  const routes =
    verboseLevel === 'silent' ? [] : [...mocks].flatMap(([root, mock]) => routeList(mock.blueprint.api, root))
  const page = control && verboseLevel !== 'silent' ? [consoleLine(url)] : []
  process.stdout.write(`${[...routes, ...page, readyLine(url)].join('\n')}\n`)
}

/** `onReady` runs once the signals are handled. A second signal ends the process at once. */
export async function untilStopped(server: { close: () => Promise<void> }, onReady: () => void): Promise<void> {
  const signals = ['SIGTERM', 'SIGINT'] as const
  const stopped = new Promise((resolve) => signals.forEach((signal) => process.once(signal, resolve)))
  onReady()
  await stopped
  for (const signal of signals) process.once(signal, () => process.exit(0))
  await server.close()
}
