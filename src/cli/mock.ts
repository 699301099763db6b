/** `specimen mock` */
import type { Command } from 'commander'
import { addTrafficFlags, wantsReport, withQuietRun, type TrafficFlags } from './contract/flags.js'
import { addMockFlags, type MockFlags } from './server-flags.js'

const EXAMPLES = `
Examples:
  specimen mock api.yaml                  serve it at http://127.0.0.1:4010
  specimen mock api.yaml -d               new data on every request
  specimen mock api.yaml --stateful       what is created can be fetched again
  specimen mock api.yaml --run "npm test" fail if the tests' requests break the contract
  specimen mock specs/                    each document under /<file stem>
  specimen mock shop.jgd                  a template as a REST API`

export function defineMock(program: Command): void {
  const command = program
    .command('mock')
    .description('serve a mock of OpenAPI descriptions, templates or schemas')
    .argument('<document...>', 'files, folders or URLs')
  addTrafficFlags(addMockFlags(command))
    .addHelpText('after', EXAMPLES)
    .action(async (documents: string[], flags: MockFlags & TrafficFlags) => {
      if (wantsReport(flags)) {
        const { watchTraffic } = await import('./contract/watch-traffic.js')
        process.exitCode = await watchTraffic(documents, withQuietRun(flags, command))
        return
      }
      const { announce, startServer, untilStopped } = await import('./serving.js')
      const server = await startServer(documents, flags)
      await untilStopped(server, () => announce(server, flags))
    })
}
