import type { Json, JsonObject } from '../../../core/json.js'
import type { Run, Wish } from '../../run.js'
import type { Member } from '../members.js'

/** How one field follows from the others. Undefined leaves it as it was made. */
export interface Rule {
  target: Member
  derive: (object: JsonObject, run: Run, filters: Wish['filters']) => Json | undefined
}
