/** What a command says about its own use. */
import type { Command } from 'commander'

/** The first example also follows each error in the command line, for which commander has no remedy. */
export function addExamples(command: Command, text: string): Command {
  const [first] = /(?<=^ {2})specimen .*?(?= {2}|$)/m.exec(text) ?? []
  return command
    .addHelpText('after', text)
    .showHelpAfterError(`For example: ${first}\n"specimen ${command.name()} --help" lists the flags.`)
}
