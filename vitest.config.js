import { defineConfig } from 'vitest/config'

const timeouts = { testTimeout: 60_000, hookTimeout: 60_000 }

export default defineConfig({
  test: {
    projects: [
      { test: { name: 'main', include: ['test/**/*.test.ts'], exclude: ['test/browser/**'], ...timeouts } },
      { test: { name: 'browser', include: ['test/browser/**/*.test.ts'], ...timeouts } },
    ],
  },
})
