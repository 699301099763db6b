// What every RecordStore must do. `createStore` gives an empty one, and may be async.
import { describe, expect, test } from 'vitest'

export function recordStoreSuite(name, createStore) {
  const withPets = async () => {
    const store = await createStore()
    await store.open('pets', [
      ['7', { id: 7, name: 'Luna' }],
      ['2', { id: 2, name: 'Milo' }],
    ])
    return store
  }

  describe(name, () => {
    test('a collection that was never opened differs from an empty one', async () => {
      const store = await createStore()
      await store.open('empty', [])

      expect([await store.isOpen('pets'), await store.list('pets'), await store.count('pets')]).toEqual([
        false,
        undefined,
        0,
      ])
      expect([await store.isOpen('empty'), await store.list('empty')]).toEqual([true, []])
    })

    test('opening twice keeps the first records', async () => {
      const store = await withPets()
      await store.open('pets', [['9', { id: 9 }]])

      expect((await store.list('pets')).map(([id]) => id)).toEqual(['7', '2'])
    })

    test('records stay in the order that they came, also when changed', async () => {
      const store = await withPets()
      await store.insert('pets', '1', { id: 1 })
      await store.update('pets', '7', (pet) => ({ ...pet, name: 'Nala' }))

      expect(await store.list('pets')).toEqual([
        ['7', { id: 7, name: 'Nala' }],
        ['2', { id: 2, name: 'Milo' }],
        ['1', { id: 1 }],
      ])
      expect(await store.count('pets')).toBe(3)
    })

    test('a taken id is refused, and its record stays', async () => {
      const store = await withPets()

      expect(await store.insert('pets', '7', { name: 'Impostor' })).toBe(false)
      expect(await store.find('pets', '7')).toEqual({ id: 7, name: 'Luna' })
    })

    test('a record comes back exactly, whatever its text and keys', async () => {
      const store = await withPets()
      const text = '{"z":"it\'s \\u0000 🦊","__proto__":{"a":1},"a":[null,1.5]}'
      await store.insert('pets', "o'; --/%", JSON.parse(text))

      expect(JSON.stringify(await store.find('pets', "o'; --/%"))).toBe(text)
    })

    test('an unknown id is neither found, changed nor removed', async () => {
      const store = await withPets()

      expect(await store.find('pets', '3')).toBeUndefined()
      expect(await store.update('pets', '3', () => ({}))).toBeUndefined()
      expect(await store.remove('pets', '3')).toBe(false)
    })

    test('a change that throws changes nothing', async () => {
      const store = await withPets()
      const failing = () => {
        throw new Error('no')
      }

      await expect(store.update('pets', '7', failing)).rejects.toThrow('no')
      expect(await store.find('pets', '7')).toEqual({ id: 7, name: 'Luna' })
    })

    test('changes made at once are all kept', async () => {
      const store = await withPets()
      const walk = () => store.update('pets', '7', (pet) => ({ ...pet, walks: (pet.walks ?? 0) + 1 }))
      await Promise.all(Array.from({ length: 20 }, walk))

      expect((await store.find('pets', '7')).walks).toBe(20)
    })

    test('removing a record removes what lies under it, and nothing beside it', async () => {
      const store = await withPets()
      await store.open('pets/7/toys', [['1', {}]])
      await store.open('pets/77/toys', [['1', {}]])

      expect(await store.remove('pets', '7')).toBe(true)
      expect([...(await store.dump()).keys()].sort()).toEqual(['pets', 'pets/77/toys'])
    })

    test('serials are distinct, and above every id that there ever was', async () => {
      const store = await withPets()
      await store.insert('pets', '40', { id: 40 })
      await store.remove('pets', '40')
      const serials = await Promise.all(Array.from({ length: 20 }, () => store.nextSerial('pets')))

      expect(new Set(serials).size).toBe(20)
      expect(Math.min(...serials)).toBe(41)
    })

    test('replacing closes every other collection', async () => {
      const store = await withPets()
      const collections = new Map([['toys', [['3', { id: 3 }]]]])
      await store.replace(collections)

      expect(await store.dump()).toEqual(collections)
      expect(await store.nextSerial('toys')).toBe(4)
    })
  })
}
