// The ceiling: Fastify answering with a constant, and doing nothing else.
import Fastify from 'fastify'

await Fastify()
  .get('/status', () => ({ state: 'ok', uptime: 86400 }))
  .listen({ host: '127.0.0.1', port: Number(process.argv.at(-1)) })
