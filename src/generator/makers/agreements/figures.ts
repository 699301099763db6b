/** Fields that are held to a number beside them: a sale price to the price, and what is used to what there is. */
import { own, type Json } from '../../../core/json.js'
import { plainName } from '../../../fake/words.js'
import type { Member } from '../members.js'
import type { Rule } from './rule.js'
import { inUnitsOf, isNumeric } from './sums.js'

const SALE_SHARE = 0.8

interface Relation {
  /** Captures the name of the basis, where that is not given. */
  target: RegExp
  basis?: RegExp
  derive: (basis: number, made: Json, target: Member) => Json | undefined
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

export function figureRules(members: readonly Member[]): Rule[] {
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
