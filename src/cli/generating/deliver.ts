/** Delivers documents one at a time, as json-gen does. A failed delivery is reported, and the run goes on. */
import { existsSync } from 'node:fs'
import { messageOf } from '../../core/diagnostic.js'
import { displayName } from '../../documents/read.js'
import type { DataSource } from '../../generator/data-source.js'
import {
  fileInFolder,
  fileSender,
  folderSender,
  urlSender,
  type HttpTarget,
  type Sender,
} from '../../generator/output/senders.js'
import type { GenerateFlags } from '../generate.js'
import { printable, Progress, writeOut } from '../terminal.js'
import { headers as parseHeader, usageError } from '../values.js'
import type { OverwriteGuard } from './overwrite-guard.js'

const MOST_FAILURES_SHOWN = 10

function httpTarget(address: string, method = 'POST', headers: [string, string][] = []): HttpTarget {
  const written = /^\w+:\/\//.test(address) ? address : `http://${address}`
  if (!/^https?:/i.test(written) || !URL.canParse(written))
    throw usageError(`"${address}" is not an http or https URL.`, 'Write it like http://127.0.0.1:8080/events.')
  if (!/^[a-z-]+$/i.test(method) || /^(get|head)$/i.test(method))
    throw usageError(`A document cannot be sent with the method "${method}".`, 'Use POST, PUT or PATCH.')
  const all = new Headers(headers)
  if (!all.has('content-type')) all.set('content-type', 'application/json')
  return { url: new URL(written), method: method.toUpperCase(), headers: all }
}

/** No shell and no curl is run: the text is only read. */
function fromCurl(text: string, flags: GenerateFlags): HttpTarget {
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
  return httpTarget(url, method, headers)
}

function destinationsOf(flags: GenerateFlags): [name: string, sender: Sender][] {
  const targets = [
    ...(flags.toUrl === undefined ? [] : [httpTarget(flags.toUrl, flags.method, flags.header)]),
    ...(flags.toCurl === undefined ? [] : [fromCurl(flags.toCurl, flags)]),
  ]
  const destinations = targets.map((target): [string, Sender] => [displayName(target.url), urlSender(target)])
  if (flags.toFolder !== undefined) destinations.unshift([flags.toFolder, folderSender(flags.toFolder)])
  if (flags.toFile !== undefined) destinations.unshift([flags.toFile, fileSender(flags.toFile)])
  return destinations
}

/** Returns the exit code. */
export async function deliver(source: DataSource, flags: GenerateFlags, guard: OverwriteGuard): Promise<number> {
  const { repeat = 1, pretty = false, logs } = flags
  const destinations = destinationsOf(flags)
  if (flags.toFile !== undefined) guard.writes(flags.toFile)
  if (flags.toFolder !== undefined && existsSync(flags.toFolder))
    for (let index = 0; index < repeat; index++) guard.writes(fileInFolder(flags.toFolder, index))
  const prints = flags.toConsole ?? destinations.length === 0
  const progress = new Progress(repeat, !prints && !logs)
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
        if (++failures <= MOST_FAILURES_SHOWN || logs)
          console.error(`error: document ${index} did not reach ${name}: ${printable(messageOf(error))}`)
      }
    }
    if (prints && !(await writeOut(`${text}\n`))) break
    progress.advance()
  }
  progress.clear()
  if (failures > 0) console.error(`${failures} of ${deliveries} deliveries failed.`)
  return failures > 0 ? 1 : 0
}
