// Only compiled. It holds each of today's names against the released declaration in types.d.mts.
import type * as Today from 'slideheap';
import type * as TodaysPool from 'slideheap/piscina';
import type * as Released from './types.mjs';

/** Compiles if a value of the first type serves where the second is expected. */
type Serves<_Given extends Expected, Expected> = true;
/** An option that has gone would not show otherwise, for an object may have more than its type names. */
type Has<Now, _Key extends keyof Now> = true;

interface Root {
  users: Map<string, { visits: number }>;
}
type Fields = { id: 'int32'; weight: 'float64'; guard: 'lock'; any: 'any'; next: Today.Type<'Entry'> };

export type Functions = [
  Serves<typeof Today, Omit<typeof Released, 'createPool'>>,
  Serves<typeof TodaysPool, Pick<typeof Released, 'createPool'>>,
];

export type GivenToPrograms = [
  Serves<Today.ArrayOf<'int32'>, Released.ArrayOf<'int32'>>,
  Serves<Today.ArrayType<'int32'>, Released.ArrayType<'int32'>>,
  Serves<Today.Channel<Root>, Released.Channel<Root>>,
  Serves<Today.Channel, Released.Channel>,
  Serves<Today.CollectionReport, Released.CollectionReport>,
  Serves<Today.CollectorWork, Released.CollectorWork>,
  Serves<Today.Condition, Released.Condition>,
  Serves<Today.Handle<Today.Ref<'Entry'>>, Released.Handle<Today.Ref<'Entry'>>>,
  Serves<Today.Handle, Released.Handle>,
  Serves<Today.Heap<Root>, Released.Heap<Root>>,
  Serves<Today.Heap, Released.Heap>,
  Serves<Today.HeapProfile, Released.HeapProfile>,
  Serves<Today.HeapStats, Released.HeapStats>,
  Serves<Today.Mutator, Released.Mutator>,
  Serves<Today.Mutex, Released.Mutex>,
  Serves<Today.Percentiles, Released.Percentiles>,
  Serves<Today.Struct<'Entry', Fields>, Released.Struct<'Entry', Fields>>,
  Serves<Today.VerifyReport, Released.VerifyReport>,
];

export type TakenFromPrograms = [
  Serves<Released.AttachOptions, Today.AttachOptions>,
  Has<Today.AttachOptions, keyof Released.AttachOptions>,
  Serves<Released.GuardOptions, Today.GuardOptions>,
  Has<Today.GuardOptions, keyof Released.GuardOptions>,
  Serves<Released.HeapOptions, Today.HeapOptions>,
  Has<Today.HeapOptions, keyof Released.HeapOptions>,
  Serves<Released.PoolOptions, TodaysPool.PoolOptions>,
  Has<TodaysPool.PoolOptions, keyof Released.PoolOptions>,
  Serves<Released.StatsOptions, Today.StatsOptions>,
  Has<Today.StatsOptions, keyof Released.StatsOptions>,
];

export type BothWays = [
  Serves<Today.AnyRoot, Released.AnyRoot>,
  Serves<Released.AnyRoot, Today.AnyRoot>,
  Serves<Today.HeapDescriptor, Released.HeapDescriptor>,
  Serves<Released.HeapDescriptor, Today.HeapDescriptor>,
  Serves<Today.LockOutcome, Released.LockOutcome>,
  Serves<Released.LockOutcome, Today.LockOutcome>,
  Serves<Today.Received<Root>, Released.Received<Root>>,
  Serves<Released.Received<Root>, Today.Received<Root>>,
  Serves<Today.RefTo<Today.Type<'Entry'>>, Today.Ref<'Entry'>>,
  Serves<Today.Ref<'Entry'>, Today.RefTo<Today.Type<'Entry'>>>,
  Serves<Today.SendOutcome, Released.SendOutcome>,
  Serves<Released.SendOutcome, Today.SendOutcome>,
  Serves<Today.WaitOutcome, Released.WaitOutcome>,
  Serves<Released.WaitOutcome, Today.WaitOutcome>,
];

export type Opaque = [
  Serves<Today.Value, number>,
  Serves<Today.Ref, Today.Value>,
  Serves<Today.Ref<never>, Today.Ref<'Entry'>>,
  Serves<Today.Ref<'Entry'>, Today.Ref>,
  Serves<Today.Field<'Entry', 'int32'>, number>,
  Serves<Today.Type<'Entry'>, Today.Type>,
  Serves<Today.Global<Today.Ref>, object>,
  Serves<Today.Ticket<Root>, Today.Ticket>,
  Serves<Today.Ticket, string>,
  Serves<string, Today.Ticket<Root>>,
];
