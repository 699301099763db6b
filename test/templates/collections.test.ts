import { describe, expect, test } from 'vitest'
import { compile, distinct, failure, generate, UUID, warningsOf } from './harness.js'

const EARLIER = {
  empty: { count: 0, item: { id: 1 } },
  n: { count: 5, pick: { last: 4 }, tags: ['digit'], item: { id: { gen: 'sequence' }, box: { w: 2 }, who: "O'Hara" } },
}
const template = (item, count = 1) => ({ ...EARLIER, t: { count, item } })
const items = (item, count) => generate('collections', template(item, count)).t
const draws = (definition, count = 200) => items({ v: definition }, count).map(({ v }) => v)

describe('the values that a definition can take', () => {
  test.each([
    [{ ref: 'n.id' }, [0, 1, 2, 3, 4]],
    [{ ref: 'n[1:2].id' }, [1, 2]],
    [{ ref: 'n[-2:].id' }, [3, 4]],
    [{ ref: 'n[-99:0].id' }, [0]],
    [{ ref: 'n[9:].id' }, [4]],
    [{ ref: 'n[3:1].id' }, [null]],
    [{ ref: 'n[-1].id' }, [4]],
    [{ ref: 'n[5].id' }, [null]],
    [{ ref: 'n[*].box.w' }, [2]],
    [{ ref: 'n[*].constructor' }, [null]],
    [{ ref: 'empty[id=1].id' }, [null]],
    [{ ref: 'last.id' }, [4]],
    [{ ref: 'byTag[digit].id', filter: [0, 1, null, { ref: 'last.id' }] }, [2, 3]],
    [{ ref: 'last.id', filter: [4] }, [null]],
    [{ ref: 'n[id=1].id', filter: [1] }, [null]],
    [{ ref: 'n[id = 0 or id > 2 and id != 4].id' }, [0, 3]],
    [{ ref: "n[who='O'Hara' and box.w=2.00001 and gone=null and id<1].id" }, [0]],
    [{ ref: "n[who='a] and b.c' or id=1].id" }, [1]],
    [{ gen: 'number', min: 1, max: 3, filter: [2] }, [1, 3]],
    [{ gen: 'number', min: 1, max: 1, filter: [1] }, [null]],
    [{ gen: 'number', min: { gen: 'choice', options: [7] }, max: { ref: 'n[0].box.w', map: { 2: 8 } } }, [7, 8]],
    [{ gen: 'float', min: 1.06, max: 1.34, decimals: 1 }, [1.1, 1.2, 1.3]],
    [{ gen: 'float', min: 1, max: 2, decimals: -3 }, [1, 2]],
    [{ gen: 'boolean', probability: 1, filter: [true] }, [false]],
    [{ gen: 'boolean', filter: [true, false] }, [null]],
    [{ gen: 'string', minLength: 9, maxLength: 2, allowedChars: '🙂' }, ['🙂🙂']],
    [{ gen: 'string', length: 9, regex: 'a|b[12]' }, ['a', 'b1', 'b2']],
    [{ gen: 'choice', options: ['a', { ref: 'last.id' }, 'c'], weights: [99, 99, 1], filter: ['a', 4] }, ['c']],
    [{ gen: 'choice', options: { ref: 'last.id', map: { 4: ['x', 'y'] } } }, ['x', 'y']],
    [{ gen: 'date', from: '2031-02-28', to: '2031-03-01' }, ['2031-02-28', '2031-03-01']],
    [{ gen: 'date', from: '2002-09-09', format: 'iso_datetime' }, ['2002-09-09T00:00']],
    [{ gen: 'date', to: '1970-01-02', format: 'epoch' }, ['0', '86400']],
    [{ gen: 'date', to: '1970-01-02', format: 'timestamp' }, ['0', '86400000']],
    [{ expr: ' ${last.box}/${empty.id}/${last.id} ' }, ['{"w":2}//4']],
    [{ expr: 'uppercase(substring(trim( ${last.who} (x, y) ), 2, 99))' }, ['HARA (X, Y)']],
    [{ expr: 'substring(abc, 2, 1)' }, ['']],
    [{ expr: 'Dear uppercase(${last.who})' }, ["Dear uppercase(O'Hara)"]],
    ['${last.id}', ['${last.id}']],
  ])('%j', (definition, expected) => {
    expect(new Set(draws(definition))).toEqual(new Set(expected))
  })
})

test.each([
  [{ gen: 'uuid' }, UUID],
  [{ gen: 'string' }, /^[A-Za-z0-9]{1,20}$/],
  [{ gen: 'lorem' }, /^[A-Z][a-z ]+\.$/],
  [{ gen: 'lorem', paragraphs: 4, words: 0 }, /^[a-z]+$/],
  [{ gen: 'lorem.words' }, /^([a-z]+ ){4}[a-z]+$/],
  [{ gen: 'lorem.sentences' }, /^([^.\n]+\.){3}$/],
  [{ gen: 'lorem.paragraph' }, /^[^\n]+\.$/],
  [{ gen: 'lorem.paragraphs', paragraphs: 3 }, /^(.+\n\n){2}.+$/],
  [{ gen: 'phone', format: 'extension' }, /^\d{3,4}$/],
  [{ gen: 'phone', format: 'international' }, /^\+\d+$/],
  [{ gen: 'phone.cellPhone' }, /\d{4}/],
  [{ gen: 'internet.emailAddress' }, /^[a-z.-]+@example\.(com|org|net)$/],
  [{ gen: 'internet.url' }, /^https:\/\/[a-z-]+\.example\.com$/],
])('%j has its shape', (definition, shape) => {
  for (const value of draws(definition, 40)) expect(value).toMatch(shape)
})

test.each(['en', 'ja', 'de'])('a record has all its members as text, and they agree, in %s', (locale) => {
  const MEMBERS = {
    name: 'firstName lastName fullName prefix suffix title',
    internet: 'emailAddress domainName url username',
    address: 'streetAddress city state zipCode country countryCode fullAddress',
    company: 'name industry profession buzzword',
    country: 'name countryCode capital currency currencyCode',
    book: 'title author publisher genre',
    finance: 'iban bic creditCard',
  }
  const item = Object.fromEntries(Object.keys(MEMBERS).map((gen) => [gen, { gen }]))
  const { t } = generate('collections', { t: { count: 50, item } }, { locale })
  for (const records of t) {
    for (const [name, members] of Object.entries(MEMBERS)) {
      expect(records[name]).toEqual(
        Object.fromEntries(members.split(' ').map((key) => [key, expect.stringMatching(/./)])),
      )
    }
    expect(records.name.fullName).toContain(records.name.lastName)
    expect(records.address.fullAddress).toContain(records.address.city)
  }
})

test('weights are relative', () => {
  const values = draws({ gen: 'choice', options: [true, false], weights: [6, 2] }, 4000)
  expect(values.filter(Boolean).length / 4000).toBeCloseTo(0.75, 1)
})

test('sequential draws go round, or in blocks, over what remains', () => {
  expect(draws({ ref: 'n[1:].id', sequential: true, filter: [2] }, 5)).toEqual([1, 3, 4, 1, 3])
  expect(draws({ ref: 'n[id<2].id', sequential: 'blocks' }, 5)).toEqual([0, 0, 0, 1, 1])
  expect(draws({ gen: 'choice', options: ['a', 'b', 'c'], sequential: true, count: 2 }, 2).join()).toBe('a,b,c,a')
})

test('arrays come in four forms', () => {
  const [item] = items({
    sized: { array: { size: 2, item: { gen: 'sequence', start: 5, increment: -5 } } },
    computed: { array: { size: { ref: 'last.box.w' }, item: 'x' } },
    counted: { count: 2, k: { gen: 'sequence' } },
    repeated: { count: 2, value: null },
    listed: [{ ref: 'last.id' }, 1],
    notOne: { count: 2 },
  })
  expect(item).toEqual({
    sized: [5, 0],
    computed: ['x', 'x'],
    counted: [{ k: 0 }, { k: 1 }],
    repeated: [null, null],
    listed: [4, 1],
    notOne: { count: 2 },
  })
  expect(distinct(draws({ array: { minSize: 8, item: 1 } }).map(({ length }) => length))).toEqual([8, 9, 10])
})

test('this sees the item half made, and a binding is seen at any depth', () => {
  const [item] = items({
    $a: { ref: 'n[1]' },
    box: { w: 3, h: { ref: 'this.box.w' }, list: { count: 1, value: { ref: '$a.id' } } },
    inner: { $a: { ref: 'n[2]' }, id: { ref: '$a.id' } },
    after: { ref: '$a.id' },
  })
  expect(item).toEqual({ box: { w: 3, h: 3, list: [1] }, inner: { id: 2 }, after: 1 })
})

test('spreads merge in place, select and rename', () => {
  const [item] = items({
    who: 'me',
    '...a': { ref: 'last', fields: ['no:id', 'who', 'absent'] },
    '...b': { ref: 'empty[*]' },
    '...c': { ref: 'last.box' },
    w: { expr: '${this.w}${this.no}' },
  })
  expect(JSON.stringify(item)).toBe('{"who":"O\'Hara","no":4,"w":"24"}')
})

test('blocks with one name are joined, and a key names its own block', () => {
  const data = {
    leads: { name: 'staff', item: { id: 1 } },
    hands: { name: 'staff', item: { id: 2, boss: { ref: 'staff[*].id' } } },
    shifts: { count: 50, item: { any: { ref: 'staff[*].id' }, hand: { ref: 'hands[*].id' } } },
  }
  const { staff, shifts, ...others } = generate('collections', data)
  expect([staff, others]).toEqual([[{ id: 1 }, { id: 2, boss: 1 }], {}])
  expect(distinct(shifts.map(({ any, hand }) => `${any}${hand}`))).toEqual(['12', '22'])
})

test('links are found through bindings, spreads, copies and choices', () => {
  const { collections } = compile(
    'collections',
    template({
      $n: { ref: 'n[*]' },
      bound: { ref: '$n.id' },
      copy: { ref: 'this.bound' },
      '...': { ref: 'last', fields: ['spread:id'] },
      maybe: { gen: 'choice', options: [null, { ref: 'n[id>1].id' }] },
      deep: { ref: 'n[*].box.w' },
      whole: { ref: 'n[*]' },
    }),
  )
  const links = ['bound', 'copy', 'spread', 'maybe'].map((field) => ({ field, collection: 'n', targetField: 'id' }))
  expect(collections).toEqual([
    { name: 'empty', links: [] },
    { name: 'n', links: [] },
    { name: 't', links },
  ])
})

test.each([
  [{ gen: 'nmber' }, 'Did you mean "number"?'],
  [{ gen: 'name.first_name' }, 'Did you mean "name.firstName"?'],
  [{ gen: 'number', mn: 1 }, 'Did you mean "min"?'],
  [{ gen: 'number', min: 2, max: 1 }, '"min" (2) is above'],
  [{ gen: 'number', min: 'x', max: { ref: 'last.id' } }, '"min" is "x"'],
  [{ gen: 'string', length: -1 }, '"length" is -1'],
  [{ gen: 'string', regex: '(' }, 'not a regular expression'],
  [{ gen: 'sequence', increment: 0 }, 'other than 0'],
  [{ gen: 'choice', options: [] }, 'not empty'],
  [{ gen: 'choice', options: [1], weights: [1, 2] }, '2 weights for 1'],
  [{ gen: 'choice', options: [1], weights: [0] }, 'positive'],
  [{ gen: 'date', from: '2031-01-02', to: '2031-01-01' }, 'is after'],
  [{ gen: 'date', format: 'YYYY' }, '"YYYY"'],
  [{ gen: 'uuid', filter: 'x' }, '"filter"'],
  [{ gen: 'uuid', expr: 'x' }, 'both'],
  [{ array: { item: 1 } }, 'no size'],
  [{ array: { item: 1, size: 1, maxSize: 2 } }, 'both'],
  [{ ref: 'lsat.id' }, 'Did you mean "last"?'],
  [{ ref: 't[*].v' }, 'still being generated'],
  [{ ref: 'this.v' }, 'comes before'],
  [{ a: { ref: 'this.v' } }, 'part of'],
  [{ a: { ref: 'this.v.b' }, b: 1 }, 'comes before'],
  [{ ref: '$x.id' }, 'not bound'],
  [{ $x: { ref: 'last' }, a: { ref: '$x' } }, 'no path'],
  [{ ref: 'byTag[digti].id' }, 'Did you mean "digit"?'],
  [{ ref: "n[id>'1']" }, 'not a number'],
  [{ ref: 'n[id=1 AND who=x]' }, 'lower-case'],
  [{ '...': { ref: 'last', fields: [] } }, 'at least one'],
  [{ '...': { gen: 'uuid' } }, 'only an object'],
  [{ expr: ' ' }, 'empty'],
  [{ expr: '${}' }, 'empty'],
  [{ expr: '${last.id' }, 'never closed'],
  [{ expr: '${n[id=1].id}' }, '$name'],
  [{ expr: 'upercase(a)' }, 'Did you mean "uppercase"?'],
])('%j is refused when compiling', (v, culprit) => {
  const { pointer, message } = failure(() => compile('collections', template({ v })))
  expect(pointer).toMatch(/^\/t\/item\/v/)
  expect(message).toContain(culprit)
})

test.each([
  [{ a: { item: { b: { ref: 'z.id' } } }, z: { item: { id: 1 } } }, 'comes later'],
  [{ a: { count: 2, pick: { third: 2 }, item: {} } }, '"third"'],
  [{ a: { count: -1, item: {} } }, '"count"'],
  [{ a: { count: 1 } }, '"item"'],
  [{ seed: 'x' }, 'seed'],
])('the document %j is refused', (data, culprit) => {
  expect(failure(() => compile('collections', data)).message).toContain(culprit)
})

test.each([
  [{ ref: "n[id='1']" }, 'No item of "n"'],
  [{ ref: 'n[who>1]' }, 'not a number'],
  [{ gen: 'number', min: { ref: 'last.who', map: { a: 1 } } }, "O'Hara"],
  [{ gen: 'number', min: { ref: 'last.id' }, max: 3 }, '"min" (4) is above'],
])('%j fails while generating', (v, culprit) => {
  expect(failure(() => draws(v))).toMatchObject({ code: 'template-failed', message: expect.stringContaining(culprit) })
})

test('what the language lets pass, and is surely a slip, gets a warning', () => {
  const warnings = warningsOf('collections', { ...EARLIER, t: { cuont: 2, item: { v: { ref: 'n[*].whom' } } } })
  expect(warnings.map(({ remedy }) => remedy)).toEqual(['Did you mean "count"?', 'Did you mean "who"?'])
})
