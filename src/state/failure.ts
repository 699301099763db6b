/** A request that is valid, but that the records do not allow. */
export class StateFailure extends Error {
  constructor(
    readonly status: 404 | 409 | 422,
    message: string,
  ) {
    super(message)
  }
}
