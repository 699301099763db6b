/** Fields that depend on one number beside them: `salePrice` on `price`, and `usedSeats` on `seats`. */
import { own, type Json } from '../../../core/json.js'
import { plainName } from '../../../fake/words.js'
import type { ObjectMember } from '../members.js'
import type { Rule } from './derived-fields.js'
import { inUnitsOf, isNumeric } from './sums.js'

const SALE_SHARE = 0.8

interface Relation {
  /** Matches the derived field's name. Without a `basis`, it captures the name of the field that it depends on. */
  target: RegExp
  basis?: RegExp
  derive: (basis: number, made: Json, target: ObjectMember) => Json | undefined
}

const priced =
  (share: number): Relation['derive'] =>
  (price, made, target) =>
    typeof made === 'number' ? inUnitsOf(target, price * share) : undefined

const RELATIONS: Relation[] = [
  { target: /^(sale|discounted|special|promo)price$/, basis: /^(regular|list)?price$/, derive: priced(SALE_SHARE) },
  { target: /^(compareat|original|old)price$/, basis: /^price$/, derive: priced(1 / SALE_SHARE) },
  { target: /^(is)?instock$/, basis: /^(stock|inventory)(count|quantity|level)?$/, derive: (stock) => stock > 0 },
  {
    target: /^availablebalance$/,
    basis: /^(current)?balance$/,
    derive: (balance, made) => (typeof made === 'number' ? Math.min(balance, made) : undefined),
  },
  {
    target: /^(?:used(.+)|(.+)used)$/,
    derive: (all, used) => (typeof used === 'number' && used > all ? Math.floor(used % (all + 1)) : undefined),
  },
]

export function relatedNumberRules(members: readonly ObjectMember[]): Rule[] {
  return members.flatMap((target) =>
    RELATIONS.flatMap((relation): Rule | [] => {
      const match = relation.target.exec(plainName(target.name))
      if (!match) return []
      const isBasis = (name: string): boolean => relation.basis?.test(name) ?? name === (match[1] ?? match[2])
      const basis = members.find((member) => isNumeric(member) && isBasis(plainName(member.name)))
      if (!basis) return []
      return {
        target,
        derive(object) {
          const figure = own(object, basis.name)
          return typeof figure === 'number'
            ? relation.derive(figure, own(object, target.name) ?? null, target)
            : undefined
        },
      }
    }),
  )
}
