/** `specimen-mock/fastify`: a mock inside a user's own Fastify app, which answers what no other route does. */
import type { FastifyInstance, FastifyPluginAsync, RegisterOptions } from 'fastify'
import { appPlugin, isTaken } from '../adapters/fastify.js'
import { rowOf } from '../config/options.js'
import { usageError } from '../core/diagnostic.js'
import { isLoopback } from '../core/request.js'
import { openMocks, type CreateMockOptions } from './open-mocks.js'
import { MOCK_OPTIONS, readLibraryOptions, type DocumentInput } from './options.js'

export interface SpecimenPluginOptions extends Omit<CreateMockOptions, 'port' | 'host' | 'listen'> {
  document: DocumentInput
}

/** Fastify passes these options of `register` on to the plugin. */
const REGISTER_OPTIONS = ['prefix', 'logLevel', 'logSerializers'] satisfies (keyof RegisterOptions)[]

function listensOnLoopback({ server }: FastifyInstance): boolean {
  const address = server.address()
  return typeof address === 'object' && address !== null && isLoopback(address.address)
}

const specimen: FastifyPluginAsync<SpecimenPluginOptions> = async (fastify, { document, ...given }) => {
  if (document === undefined)
    throw usageError('The plugin has no document.', "Write register(specimen, { document: 'api.yaml' }).")
  if (isTaken(fastify, 'GET', '/*'))
    throw usageError(
      `Another route takes every GET under ${fastify.prefix || '/'}.`,
      'Give the mock a prefix of its own.',
    )
  const own = Object.entries(given).filter(([name]) => !REGISTER_OPTIONS.some((other) => other === name))
  const names = MOCK_OPTIONS.filter((name) => rowOf(name).group !== 'listen')
  const mocks = await openMocks(document, {
    ...readLibraryOptions(Object.fromEntries(own), names, ['document', ...REGISTER_OPTIONS]),
    // The app's own CORS policy holds for the mock too, unless it is asked to admit every origin.
    cors: Boolean(given.cors),
    isLocalOnly: () => listensOnLoopback(fastify),
    onError: (error) => fastify.log.error(error),
  })
  fastify.addHook('onClose', () => mocks.close())
  await fastify.register(appPlugin, { app: mocks.app })
}

export default specimen
