/** The playground's sample documents, one in each language. */
import invoice from '../../../../specs/templates/invoice.yaml?raw'
import library from '../../../../specs/templates/library.yaml?raw'
import readings from '../../../../specs/templates/readings.json?raw'
import shop from '../../../../specs/templates/shop.jgd?raw'

const schema = `# A JSON Schema or a template, as YAML or JSON.
type: object
required: [id, name, email, plan, address, createdAt]
properties:
  id: { type: string, format: uuid }
  name: { type: string }
  email: { type: string, format: email }
  plan: { enum: [free, team, enterprise] }
  address:
    type: object
    required: [street, city, postalCode]
    properties:
      street: { type: string }
      city: { type: string }
      postalCode: { type: string }
  createdAt: { type: string, format: date-time }
`

export const STARTERS = new Map([
  ['JSON Schema', schema],
  ['Eval template', invoice],
  ['Collections template', library],
  ['JGD template', shop],
  ['Pipe template', readings],
])
