// Looking at a stream changes nothing, and nothing carries over from one stream to another.
import { _, boom, itemsOf, never, range } from '../support';
import { edge, fateOf, gate } from '../support/edges';

const GETTERS = ['readableEnded', 'readableErrored', 'writableFinished', 'destroyed', 'closed'] as const;

for (const getter of GETTERS) {
  edge(`an abort cancels the tasks that follow a stream whose ${getter} has been read`, async (t) => {
    const [controller, started] = [new AbortController(), gate<AbortSignal>()];
    const names = _(range(10)).abortOn(controller.signal).map(String);
    Reflect.get(names, getter);
    const fate = fateOf(names.mapAsync((_name, { signal }) => (started.open(signal), never())).done());
    const signal = await started.promise;
    controller.abort(boom);
    t.deepEqual([await fate, signal.aborted], [boom, true]);
  });

  edge(`a stream whose ${getter} has been read closes when any other does`, (t) => {
    const [watched, unwatched] = [_([1]), _([1])];
    Reflect.get(watched, getter);
    for (const stream of [watched, unwatched]) stream.toArray(() => {});
    t.deepEqual(
      GETTERS.map((name) => watched[name]),
      GETTERS.map((name) => unwatched[name]),
    );
  });
}

for (const [kind, thrown] of Object.entries({ string: 'offline', 'shared Error': new Error('offline') })) {
  edge(`a ${kind} that one stream's handler threw is still dropped by another's resume`, async (t) => {
    const rethrowing = _.fromError(boom).errors(() => {
      throw thrown;
    });
    t.deepEqual(await itemsOf(rethrowing), [thrown]);
    t.notThrows(() => _.fromError(thrown).resume());
  });
}
