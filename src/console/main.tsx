import { render } from 'preact'

render(<a href="control.json">The control API</a>, document.body)
