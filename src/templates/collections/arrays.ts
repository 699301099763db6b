/** The `array` definition, whose size may be written out, drawn from a range or computed. */
import type { JsonObject } from '../../core/json.js'
import { repeated, type Range } from '../lists.js'
import type { TemplateLocation } from '../location.js'
import { checkRange, prepareWith, SIZE } from './options.js'
import type { Context, Definition } from './scope.js'

export function compileArray({ item, ...sizes }: JsonObject, context: Context, site: TemplateLocation): Definition {
  if (item === undefined) throw site.error('The array has no "item".', 'Say what each element is.')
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
  const element = context.compile(item, site.child('item'))
  return repeated(element, site, fixed?.[0] ?? 0, (scope) => scope.run.random.int(...get(scope)))
}
