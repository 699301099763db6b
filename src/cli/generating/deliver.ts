/** Delivers documents one at a time, as json-gen does. A failed delivery is reported, and the run goes on. */
import { existsSync } from 'node:fs'
import { usageError, messageOf } from '../../core/diagnostic.js'
import { displayName } from '../../documents/read.js'
import type { DataSource } from '../../generator/data-source.js'
import { fileInFolder, fileSender, folderSender, urlSender, type Sender } from '../../generator/output/senders.js'
import type { GenerateFlags } from '../generate.js'
import { printable, Progress, writeOut } from '../terminal.js'
import { headers as parseHeader } from '../values.js'
import type { OverwriteGuard } from './overwrite-guard.js'

const MAX_FAILURES_SHOWN = 10

type Destination = [name: string, sender: Sender]

function httpDestination(address: string, method = 'POST', headers: [string, string][] = []): Destination {
  const written = /^\w+:\/\//.test(address) ? address : `http://${address}`
  if (!/^https?:/i.test(written) || !URL.canParse(written))
    throw usageError(`"${address}" is not an http or https URL.`, 'Write it like http://127.0.0.1:8080/events.')
  if (!/^[a-z-]+$/i.test(method) || /^(get|head)$/i.test(method))
    throw usageError(`A document cannot be sent with the method "${method}".`, 'Use POST, PUT or PATCH.')
  const all = new Headers(headers)
  if (!all.has('content-type')) all.set('content-type', 'application/json')
  const url = new URL(written)
  return [displayName(url), urlSender({ url, method: method.toUpperCase(), headers: all })]
}

/** The text of --to-curl is only parsed. Neither a shell nor curl is run. */
function parseCurlArguments(text: string, flags: GenerateFlags): Destination {
  const words = [...text.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].flatMap(
    ([, double, single, bare]) => double ?? single ?? /^(-[XH])(.+)$/.exec(bare ?? '')?.slice(1) ?? bare ?? [],
  )
  let { method, header: headers } = flags
  let url: string | undefined
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === '-X' || word === '--request') method = words.shift()
    else if (word === '-H' || word === '--header') {
      const header = words.shift() ?? ''
      if (!/^[\w-]+:[ -~]*$/.test(header))
        throw usageError(`--to-curl has the header "${header}".`, 'Write it as Name:value.')
      headers = parseHeader(header, headers)
    } else if (!word.startsWith('-') && url === undefined) url = word
    else if (!/^(-[sSv]+|--silent|--url)$/.test(word))
      throw usageError(`--to-curl cannot use "${word}".`, 'It takes -X, -H and one URL.')
  }
  if (url === undefined)
    throw usageError('--to-curl has no URL.', 'Write it like "-X PUT http://127.0.0.1:8080/events".')
  return httpDestination(url, method, headers)
}

function destinationsOf(flags: GenerateFlags): Destination[] {
  const destinations: Destination[] = []
  if (flags.toFile !== undefined) destinations.push([flags.toFile, fileSender(flags.toFile)])
  if (flags.toFolder !== undefined) destinations.push([flags.toFolder, folderSender(flags.toFolder)])
  if (flags.toUrl !== undefined) destinations.push(httpDestination(flags.toUrl, flags.method, flags.header))
  if (flags.toCurl !== undefined) destinations.push(parseCurlArguments(flags.toCurl, flags))
  return destinations
}

/** Returns the exit code. */
export async function deliver(source: DataSource, flags: GenerateFlags, guard: OverwriteGuard): Promise<number> {
  const { repeat = 1, pretty = false, logs } = flags
  const destinations = destinationsOf(flags)
  if (flags.toFile !== undefined) guard.writes(flags.toFile)
  if (flags.toFolder !== undefined && existsSync(flags.toFolder))
    for (let index = 0; index < repeat; index++) guard.writes(fileInFolder(flags.toFolder, index))
  const isPrinted = flags.toConsole ?? destinations.length === 0
  const progress = new Progress(repeat, !isPrinted && !logs)
  const next = source.start()
  let [deliveries, failures] = [0, 0]
  for (let index = 0; index < repeat; index++) {
    const document = next()
    const text = source.document.longIntegers.stringify(document, pretty ? 2 : undefined)
    for (const [name, sender] of destinations) {
      deliveries++
      try {
        await sender.send(document, { text, index })
        if (logs) console.error(`document ${index} went to ${name}`)
      } catch (error) {
        progress.clear()
        if (++failures <= MAX_FAILURES_SHOWN || logs)
          console.error(`error: document ${index} did not reach ${name}: ${printable(messageOf(error))}`)
      }
    }
    if (isPrinted && !(await writeOut(`${text}\n`))) break
    progress.advance()
  }
  progress.clear()
  if (failures > 0) console.error(`${failures} of ${deliveries} deliveries failed.`)
  return failures > 0 ? 1 : 0
}
