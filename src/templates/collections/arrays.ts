/** The `array` definition, whose size may be written out, drawn from a range or computed. */
import { asObject, isObject, own, type Json, type JsonObject } from '../../documents/json.js'
import { repeated } from '../lists.js'
import type { Range } from '../outlook.js'
import { atypical } from '../producer.js'
import type { Site } from '../site.js'
import { checkRange, prepareWith, SIZE } from './options.js'
import type { Context, Definition, ItemScope } from './scope.js'

/** The range of a size that is written as a plain `number` generator. */
function rangeOfGenerator(size: Json | undefined, site: Site): Range | undefined {
  if (!isObject(size) || own(site.options.extensions?.generators, 'number')) return undefined
  const { gen, min, max, filter } = size
  if (gen !== 'number' || filter !== undefined || typeof min !== 'number' || typeof max !== 'number') return undefined
  return min >= 0 && size.count === undefined ? [Math.ceil(min), Math.floor(max)] : undefined
}

/** The same, for a size that may also be read from a field that is written so. */
function rangeOfSize(size: Json | undefined, { block, influences }: Context, site: Site): Range | undefined {
  const { ref, ...others } = asObject(size)
  const field = typeof ref === 'string' ? /^this\.([^.[\]]+)$/.exec(ref)?.[1] : undefined
  if (field === undefined) return rangeOfGenerator(size, site)
  const range = Object.keys(others).length === 0 ? rangeOfGenerator(own(block.item, field), site) : undefined
  return range && influences.claim(field) ? range : undefined
}

export function compileArray({ item, ...sizes }: JsonObject, context: Context, site: Site): Definition {
  if (item === undefined) throw site.error('The array has no "item".', 'Say what each element is.')
  const sizeDependsOn = context.influences.watch()
  const options = { size: SIZE, minSize: SIZE, maxSize: SIZE }
  const { get, fixed } = prepareWith(options, sizes, { owner: 'An array', context, site }, (values): Range => {
    const { size, minSize = size ?? 0, maxSize = size ?? 10 } = values
    checkRange(minSize, maxSize, ['minSize', 'maxSize'], site)
    return [minSize, maxSize]
  })
  const hasRange = sizes.minSize !== undefined || sizes.maxSize !== undefined
  if ((sizes.size !== undefined) === hasRange) {
    const cause = hasRange ? 'The array has both a "size" and a range.' : 'The array has no size.'
    throw site.error(cause, 'Give either "size", or "minSize" and "maxSize".')
  }
  const isByTurn = sizeDependsOn('turn')
  const isSettled = !fixed && !isByTurn && !sizeDependsOn('item') && !sizeDependsOn('chance')
  if (hasRange) context.influences.note('chance')

  const itemDependsOn = context.influences.watch()
  const list = {
    item: context.influences.repeatedly(() => context.compile(item, site.child('item'))),
    site,
    count: fixed ?? rangeOfSize(sizes.size, context, site),
    readsSurroundings: itemDependsOn('item'),
  }
  const array = repeated(list, (scope: ItemScope) => {
    const range = get(scope)
    if (isSettled) scope.run.budget.forecast?.counts.set(list, range)
    return scope.run.random.int(...range)
  })
  return isByTurn ? atypical(array) : array
}
