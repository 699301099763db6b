/** The eval language: an object with the key `$$eval` is replaced by the value of that expression. */
import { isContainer, isObject, mapValues, preview, setOwn, type Json, type JsonObject } from '../../core/json.js'
import type { TemplateLocation } from '../location.js'
import { dryRun } from '../run.js'
import { objectSize, punctuationSize } from '../sizes.js'
import type { Program } from '../types.js'
import { Evaluation, immediately, type Coroutine, type EvalNode, type Evaluate, type Marker } from './evaluation.js'
import { compileEvalExpression } from './expression.js'
import { parseExpression, type Expression } from './parse.js'

interface Found {
  marker: Marker
  expression: Expression
}

function dataNode(value: Json, location: TemplateLocation): EvalNode {
  return { kind: 'data', value, location, evaluate: immediately(({ run }) => run.output(value, location)) }
}

function* fillArray(children: EvalNode[], location: TemplateLocation, { run }: Evaluation): Coroutine {
  const array: Json[] = []
  run.budget.spend(1, punctuationSize(children.length), location)
  for (const child of children) array.push(yield child)
  return array
}

function* fillObject(children: Record<string, EvalNode>, location: TemplateLocation, { run }: Evaluation): Coroutine {
  const object: JsonObject = {}
  run.budget.spend(1, objectSize(Object.keys(children)), location)
  for (const [key, child] of Object.entries(children)) setOwn(object, key, yield child)
  return object
}

function* keepResult(evaluate: Evaluate, location: TemplateLocation, evaluation: Evaluation): Coroutine {
  return evaluation.run.output(yield* evaluate(evaluation), location)
}

function markerNode(object: JsonObject, key: string, location: TemplateLocation, found: Found[]): EvalNode {
  const { [key]: text = null, ...others } = object
  if (typeof text !== 'string') {
    throw location.error(`"${key}" needs an expression in a string, and has ${preview(text)}.`, 'Put it in quotes.')
  }
  const expression = parseExpression(text, location)
  // `evaluate` is set later, since the marker's paths can be compiled only once the whole tree is built.
  const marker: Marker = { kind: 'marker', location, evaluate: immediately(() => null) }
  found.push({ marker, expression })
  if (Object.keys(others).length > 0) marker.extras = containerNode(others, location, found)
  return marker
}

function containerNode(value: Json[] | JsonObject, location: TemplateLocation, found: Found[]): EvalNode {
  const build = (member: Json, key: string | number): EvalNode => buildNode(member, location.child(key), found)
  const children = Array.isArray(value) ? value.map(build) : mapValues(value, build)
  const nodes = Object.values(children)
  if (nodes.every(({ kind }) => kind === 'data')) return dataNode(value, location)
  const evaluate: Evaluate = (evaluation) =>
    Array.isArray(children) ? fillArray(children, location, evaluation) : fillObject(children, location, evaluation)
  const parent: EvalNode = { kind: 'container', children, location, evaluate }
  for (const child of nodes) {
    child.parent = parent
    if (child.kind === 'marker' && child.extras) child.extras.parent = parent
  }
  return parent
}

function buildNode(value: Json, location: TemplateLocation, found: Found[]): EvalNode {
  if (!isContainer(value)) return dataNode(value, location)
  if (!isObject(value)) return containerNode(value, location, found)
  const { markerKey } = location.options
  const key = (markerKey === undefined ? ['$$eval', '$$formula'] : [markerKey]).find((key) => Object.hasOwn(value, key))
  return key === undefined ? containerNode(value, location, found) : markerNode(value, key, location, found)
}

export function compileEval(data: Json, location: TemplateLocation): Program {
  const found: Found[] = []
  const root = buildNode(data, location, found)
  const compiled = found.map(({ marker, expression }) => {
    const alwaysRead: Evaluate[] = []
    const evaluate = compileEvalExpression(expression, { marker, root, alwaysRead })
    marker.evaluate = (evaluation) => keepResult(evaluate, marker.location, evaluation)
    return { marker, alwaysRead }
  })

  // Most markers depend on the document alone, so trying them now finds missing fields, wrong types and cycles.
  dryRun(location, (run) => {
    const evaluation = new Evaluation(run, true)
    for (const { marker, alwaysRead } of compiled) {
      if (evaluation.attempt(() => evaluation.valueOf(marker))) continue
      for (const path of alwaysRead) evaluation.attempt(() => evaluation.finish(path(evaluation)))
    }
  })
  return { produce: (run) => new Evaluation(run).valueOf(root) }
}
