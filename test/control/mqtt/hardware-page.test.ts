import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { hasMosquitto } from '../../support/brokers.ts'
import { BROKERS, setUp } from './linked.ts'

const page = readFileSync(new URL('../../../docs/hardware.md', import.meta.url), 'utf8')
const blocks = [...page.matchAll(/```sh\n(.*?)```/gs)].map(([, block]) => block)

/** A comment is a line of output, in which … stands for anything. */
const patternOf = (comment) =>
  new RegExp(
    `^${comment
      .slice(2)
      .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
      .replaceAll('…', '.*')}$`,
  )

/**
 * The clients, pointed at the test's broker. A person's typing leaves time between lines; here a publisher waits
 * until the mixer has echoed a later write, and `sleep` until the subscriber is there.
 */
const prelude = (port, version) => `set -e
  to="-h 127.0.0.1 -p ${port} -V ${version === 5 ? 'mqttv5' : 'mqttv311'}"
  log=$(mktemp); trap 'rm "$log"' EXIT
  mosquitto_sub() { stdbuf -oL mosquitto_sub $to -W 60 -d "$@" | tee "$log" | sed -E '/^(Client|Subscribed) /d'; }
  sleep() { until grep -q ^Subscribed "$log"; do command sleep 0.02; done; }
  mosquitto_pub() {
    command mosquitto_pub $to -q 1 "$@"
    mark=$RANDOM-$RANDOM
    command mosquitto_pub $to -t gangway/main/set/monitor/dim -m '{"val":false,"seq":"'$mark'"}'
    until command mosquitto_sub $to -t gangway/main/state/monitor/dim -C 1 | grep -q $mark; do :; done
  }
`

for (const kind of [BROKERS[0], BROKERS[2]]) {
  test.skipIf(!hasMosquitto || process.platform !== 'linux')(
    `the hardware page's lines print what it says, on ${kind.name}`,
    async () => {
      const { broker } = await setUp(kind)
      expect(blocks.length).toBeGreaterThan(5)
      for (const block of blocks) {
        const script = prelude(broker.port, kind.version) + block
        const { stdout } = await promisify(execFile)('bash', ['-c', script], { timeout: 60_000 })
        const expected = block.match(/^# .*/gm).map((comment) => expect.stringMatching(patternOf(comment)))
        expect(stdout.trim().split('\n')).toEqual(expected)
      }
    },
  )
}
