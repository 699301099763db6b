/** The eval language: an object with the key `$$eval` is replaced by the value of that expression. */
import { isObject, preview, setOwn, type Json, type JsonObject } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { rehearse, type Run } from '../run.js'
import { keySize, punctuationSize } from '../sizes.js'
import type { Program } from '../types.js'
import { Evaluation, immediately, type Evaluate, type Marker, type Node, type Work } from './evaluation.js'
import { compileExpression } from './expression.js'
import { parseExpression, type Expression } from './parse.js'

interface Found {
  marker: Marker
  expression: Expression
}

function dataNode(value: Json, site: TemplateLocation): Node {
  return { kind: 'data', value, site, evaluate: immediately(({ run }) => run.keep(value, site)) }
}

function* fillArray(children: Node[], site: TemplateLocation, run: Run): Work {
  const array: Json[] = []
  run.budget.spend(1, punctuationSize(children.length), site)
  for (const child of children) array.push(yield child)
  return array
}

function* fillObject(children: Map<string, Node>, size: number, site: TemplateLocation, run: Run): Work {
  const object: JsonObject = {}
  run.budget.spend(1, size, site)
  for (const [key, child] of children) setOwn(object, key, yield child)
  return object
}

function* keepResult(evaluate: Evaluate, site: TemplateLocation, evaluation: Evaluation): Work {
  return evaluation.run.keep(yield* evaluate(evaluation), site)
}

function arrayNode(children: Node[], site: TemplateLocation): Node {
  return { kind: 'array', children, site, evaluate: ({ run }) => fillArray(children, site, run) }
}

function objectNode(children: Map<string, Node>, site: TemplateLocation): Node {
  const size = [...children.keys()].reduce((sum, key) => sum + keySize(key), punctuationSize(children.size))
  return { kind: 'object', children, site, evaluate: ({ run }) => fillObject(children, size, site, run) }
}

function markerNode(object: JsonObject, key: string, site: TemplateLocation, found: Found[]): Node {
  const { [key]: text = null, ...others } = object
  if (typeof text !== 'string') {
    throw site.error(`"${key}" needs an expression in a string, and has ${preview(text)}.`, 'Put it in quotes.')
  }
  const expression = parseExpression(text, site)
  // Its paths can be compiled only once the whole tree stands.
  const marker: Marker = { kind: 'marker', site, evaluate: immediately(() => null) }
  found.push({ marker, expression })
  if (Object.keys(others).length > 0) marker.extras = containerNode(others, site, found)
  return marker
}

function containerNode(value: Json[] | JsonObject, site: TemplateLocation, found: Found[]): Node {
  const children = Object.entries(value).map(
    ([key, member]) => [key, buildNode(member, site.child(Array.isArray(value) ? Number(key) : key), found)] as const,
  )
  const nodes = children.map(([, child]) => child)
  if (nodes.every(({ kind }) => kind === 'data')) return dataNode(value, site)
  const parent = Array.isArray(value) ? arrayNode(nodes, site) : objectNode(new Map(children), site)
  for (const child of nodes) {
    child.parent = parent
    if (child.kind === 'marker' && child.extras) child.extras.parent = parent
  }
  return parent
}

function buildNode(value: Json, site: TemplateLocation, found: Found[]): Node {
  if (typeof value !== 'object' || value === null) return dataNode(value, site)
  if (!isObject(value)) return containerNode(value, site, found)
  const { markerKey } = site.options
  const key = (markerKey === undefined ? ['$$eval', '$$formula'] : [markerKey]).find((key) => Object.hasOwn(value, key))
  return key === undefined ? containerNode(value, site, found) : markerNode(value, key, site, found)
}

export function compileEval(data: Json, site: TemplateLocation): Program {
  const found: Found[] = []
  const root = buildNode(data, site, found)
  const compiled = found.map(({ marker, expression }) => {
    const certain: Evaluate[] = []
    const evaluate = compileExpression(expression, { marker, root, certain })
    marker.evaluate = (evaluation) => keepResult(evaluate, marker.site, evaluation)
    return { marker, certain }
  })

  // Most markers depend on the document alone, so trying them now finds missing fields, wrong types and cycles.
  rehearse(site, (run) => {
    const evaluation = new Evaluation(run, true)
    for (const { marker, certain } of compiled) {
      if (evaluation.tryOut(() => evaluation.valueOf(marker))) continue
      for (const path of certain) evaluation.tryOut(() => evaluation.finish(path(evaluation)))
    }
  })
  return { produce: (run) => new Evaluation(run).valueOf(root) }
}
