import { expect, test } from 'vitest'
import { compile, distinct, failure, generate, jgd, jgdRoot, NOW, warningsOf } from './harness.js'

const draws = (v, count = 150) => generate('jgd', jgdRoot({ v }, { count })).map((item) => item.v)

test.each([
  [{ number: { min: 0.5, max: 2, integer: true } }, [1, 2]],
  [{ min: 3, max: 3 }, [3]],
  [{ optional: { of: 'x' } }, ['x', null]],
  [{ optional: { of: 'x', prob: 0 } }, [null]],
  [{ array: { of: '${index}' } }, [[1]]],
  [{ count: { fixed: 2 }, of: '${field.name}${count}' }, [['v2', 'v2']]],
  [{ count: { range: [0, 1] }, fields: { a: 1 } }, [[], [{ a: 1 }]]],
  [['${count}', { a: '${field.name}|${entity.name}' }], [[150, { a: 'a|' }]]],
  [{ number: '12b', of: 1 }, [{ number: '12b', of: 1 }]],
  [{ min: 1, max: 2, unit: 'kg' }, [{ min: 1, max: 2, unit: 'kg' }]],
  [{ count: 'few', of: 'many' }, [{ count: 'few', of: 'many' }]],
  ['${boolean.boolean(100)}', [true]],
  [' ${boolean.boolean(0)}', [' false']],
  ['name.name {a} $b ${open', ['name.name {a} $b ${open']],
  ['${number.numberWithFormat({a},..${count})}', ['{a},..150']],
  ['${time.dateTimeBetween(1000000000, 2001-09-09 01:46:40)}', ['2001-09-09T01:46:40.000Z']],
  ['${number.int(1..2)}', [1, 2]],
  ['${helpers.arrayElement(a, b, c)}', ['a', 'b', 'c']],
])('%j takes the values %j', (field, expected) => {
  const texts = (values) => distinct(values.map((value) => JSON.stringify(value)))
  expect(texts(draws(field))).toEqual(texts(expected))
})

test.each([
  ['', [3, 4, 5, 6, 7]],
  ['(2)', [2]],
  ['( 1 .. 2 )', [1, 2]],
  ['(1,2)', [1, 2]],
  ['(many)', [3, 4, 5, 6, 7]],
  ['(x,4)', [3, 4]],
  ['(${index(1)})', Array.from({ length: 150 }, (_, index) => index + 1)],
])('the size in lorem.words%s', (args, sizes) => {
  expect(distinct(draws(`\${lorem.words${args}}`).map((text) => text.split(' ').length))).toEqual(sizes)
})

test('times before and after are within a year', () => {
  const days = (key) => draws(`\${chrono.${key}}`).map((text) => (Date.parse(text) - NOW) / 86_400_000)
  expect(days('dateTimeBefore').every((day) => day < 0 && day >= -365)).toBe(true)
  expect(days('dateTimeAfter(2002-09-09T01:46:40Z)').every((day) => day > 365 && day <= 730)).toBe(true)
  expect(days('dateTimeBetween').every((day) => day <= 0 && day >= -365)).toBe(true)
})

test('only a counted entity or an array opens a level', () => {
  const cells = { array: { count: 2, of: { optional: { prob: 1, of: '${entity.name} ${index(2)}.${index}' } } } }
  const entities = {
    one: { fields: { at: '${index}/${count}' } },
    rows: { count: 2, fields: { in: { fields: { cells } } } },
  }
  expect(generate('jgd', jgd({ entities }))).toEqual({
    one: { at: '1/1' },
    rows: [{ in: { cells: ['rows 1.1', 'rows 1.2'] } }, { in: { cells: ['rows 2.1', 'rows 2.2'] } }],
  })
})

const FLEET = {
  port: { fields: { code: 'OSL' } },
  docked: { count: 0, fields: { no: 1 } },
  ships: { count: 2, fields: { no: '${index}', crew: { count: 2, fields: { tag: '${index(2)}${index}' } } } },
}
const withTrips = (fields) => jgd({ entities: { ...FLEET, trips: { count: 99, fields }, logs: { fields: { a: 1 } } } })

test('a reference draws at each array, and links the entities', () => {
  const data = withTrips({
    tag: { ref: 'ships.crew.tag' },
    port: { ref: 'port.code' },
    ship: { optional: { of: { ref: 'ships.no' } } },
  })
  expect(distinct(generate('jgd', data).trips.map(({ port, tag }) => port + tag))).toEqual([
    'OSL11',
    'OSL12',
    'OSL21',
    'OSL22',
  ])
  expect(compile('jgd', data).collections).toEqual([
    { name: 'docked', links: [] },
    { name: 'ships', links: [] },
    { name: 'trips', links: [{ field: 'ship', collection: 'ships', targetField: 'no' }] },
  ])
  expect(failure(() => generate('jgd', withTrips({ v: { ref: 'docked.no' } }))).message).toContain('"docked.no"')
})

test.each([
  [{ ref: 'shps.no' }, 'Did you mean "ships"?'],
  [{ ref: 'ships.crew.tga' }, 'Did you mean "tag"?'],
  [{ ref: 'ships.constructor' }, 'no field'],
  [{ ref: 'trips.v' }, 'still being generated'],
  [{ ref: 'logs.a' }, 'comes later'],
  ['${name.firstname}', 'Did you mean "name.firstName"?'],
  ['${constructor}', 'no key'],
  ['${index(2)}', 'level'],
  ['${lorem.words(5,2)}', 'smaller number first'],
  ['${chrono.dateTimeBetween(2031-01-02,2031-01-01)}', 'earlier first'],
  ['${date.between}', '"date.between" failed'],
  [{ number: { min: 2, max: 1 } }, 'above max'],
  [{ optional: { of: 1, prob: 2 } }, '"prob"'],
  [{ array: { of: 1, count: -1 } }, 'not a count'],
  [{ count: [2, 1], fields: {} }, 'above max'],
  [{ count: 2, uniqueBy: ['nmae'], fields: { name: 1 } }, 'Did you mean "name"?'],
])('%j is refused when compiling', (v, culprit) => {
  const { pointer, message } = failure(() => compile('jgd', withTrips({ v })))
  expect(pointer).toMatch(/^\/entities\/trips\/fields\/v/)
  expect(message).toContain(culprit)
})

test.each([
  [{ version: '1', root: { fields: {} } }, '$format'],
  [{ $format: 'jgd/v1', root: { fields: {} } }, 'version'],
  [jgd({}), 'neither'],
  [jgd({ root: { fields: {} }, entities: {} }), 'both'],
  [jgd({ root: {} }), '"fields"'],
  [jgdRoot({ v: { ref: 'root.v' } }), '"root.v"'],
])('the document %j is refused', (data, culprit) => {
  expect(failure(() => compile('jgd', data)).message).toContain(culprit)
})

test('uniqueBy keeps combinations apart, and warns when they run out', () => {
  const bit = { min: 0, max: 1, integer: true }
  const data = jgdRoot({ no: '${index}', a: bit, b: bit }, { count: 9, unique_by: ['a', 'b'] })
  const items = generate('jgd', data)
  expect(items.map(({ a, b }) => `${a}${b}`).sort()).toEqual(['00', '01', '10', '11'])
  expect(items.map(({ no }) => no)).toEqual([1, 2, 3, 4])
  expect(warningsOf('jgd', data)).toMatchObject([{ code: 'too-few-unique', pointer: '/root' }])
})

test("an entity's own seed settles it whatever the run's seed and time", () => {
  const fields = { id: '${ulid}', name: '${name.name}', at: '${chrono.dateTime}' }
  const template = compile('jgd', jgd({ seed: 9, entities: { own: { seed: 5, fields }, other: { fields } } }))
  const [first, second] = [1, 2].map((seed) => template.start({ seed, now: NOW * seed })())
  expect(template.seed).toBe(9)
  expect(first.own).toEqual(second.own)
  expect(first.other).not.toEqual(second.other)
})

test("the caller's locale beats the template's, and an unknown one is English", () => {
  const name = (header, options) => generate('jgd', { ...jgdRoot({ v: '${name.lastName}' }), ...header }, options).v
  expect(name({ default_locale: 'JA_JP' })).toMatch(/^\P{ASCII}+$/u)
  expect(name({ defaultLocale: 'JA_JP' }, { locale: 'en' })).toBe(name({}))
  expect(name({ defaultLocale: 'RU_RU' })).toBe(name({}))
})
