// Runs every operation of Formance's client against an empty server: node operations.mjs http://127.0.0.1:PORT
// The client validates each response, and throws if one does not fit.
import assert from "node:assert/strict";
import { SDK } from "@formance/formance-sdk";

const serverURL = process.argv[2];
assert.match(serverURL, /^http:\/\/127\.0\.0\.1:/);

const unused = new Set();
const { v1, v2 } = Object.fromEntries(["v1", "v2"].map((version) => {
  const client = new SDK({ serverURL }).ledger[version];
  const names = Object.getOwnPropertyNames(Object.getPrototypeOf(client)).filter((name) => name !== "constructor");
  names.forEach((name) => unused.add(`${version}.${name}`));
  return [version, Object.fromEntries(names.map((name) => [name, (request) => {
    unused.delete(`${version}.${name}`);
    return client[name](request);
  }]))];
}));

const refused = (call, errorCode) => assert.rejects(call, (error) => (assert.equal(error.errorCode, errorCode), true));
const postings = (amount, source = "world") => [{ source, destination: "users:1", asset: "USD/2", amount }];
const script = { plain: "vars { monetary $m }\nsend $m (source = @world destination = @users:2)", vars: { m: "EUR 7" } };

for (const [ledger, features] of [["main", {}], ["plain", { HASH_LOGS: "DISABLED" }]]) {
  await v2.createLedger({ ledger, v2CreateLedgerRequest: { bucket: ledger, features, metadata: { a: "b" } } });
  await v2.updateLedgerMetadata({ ledger, requestBody: { "a/b": "c" } });
  await v2.deleteLedgerMetadata({ ledger, key: "a/b" });
  assert.deepEqual((await v2.getLedger({ ledger })).v2GetLedgerResponse.data.metadata, { a: "b" });
  assert.equal((await v2.getLedgerInfo({ ledger })).v2LedgerInfoResponse.data.name, ledger);

  const create = (body, more) => v2.createTransaction({ ledger, v2PostTransaction: { metadata: {}, ...body }, ...more });
  const first = await create({ postings: postings(100n), reference: "r", timestamp: new Date(0) }, { idempotencyKey: "k" });
  assert.equal(first.v2CreateTransactionResponse.data.postCommitVolumes["users:1"]["USD/2"].balance, 100n);
  await create({ script, accountMetadata: { "users:2": { tier: "gold" } } });
  await refused(create({ postings: postings(1n), reference: "r" }), "CONFLICT");
  await refused(create({ postings: postings(1n, "empty") }), "INSUFFICIENT_FUND");
  await refused(create({ script: { plain: "send" } }), "COMPILATION_FAILED");

  await v2.addMetadataOnTransaction({ ledger, id: 1n, requestBody: { k: "v", gone: "x" } });
  await v2.deleteTransactionMetadata({ ledger, id: 1n, key: "gone" });
  await v2.addMetadataToAccount({ ledger, address: "users:1", requestBody: { k: "v", gone: "x" } });
  await v2.deleteAccountMetadata({ ledger, address: "users:1", key: "gone" });
  await v2.revertTransaction({ ledger, id: 2n });
  await refused(v2.revertTransaction({ ledger, id: 2n }), "ALREADY_REVERT");

  const bulk = await v2.createBulk({ ledger, continueOnFailure: true, requestBody: [
    { action: "CREATE_TRANSACTION", data: { postings: postings(5n), metadata: {} } },
    { action: "ADD_METADATA", data: { targetType: "ACCOUNT", targetId: "users:1", metadata: { b: "1" } } },
    { action: "DELETE_METADATA", data: { targetType: "ACCOUNT", targetId: "users:1", key: "b" } },
    { action: "REVERT_TRANSACTION", data: { id: 4n } },
    { action: "REVERT_TRANSACTION", data: { id: 4n } },
  ] });
  assert.deepEqual(bulk.v2BulkResponse.data.map((result) => result.errorCode), [...Array(4), "ALREADY_REVERT"]);

  const read = { ledger, expand: "volumes,effectiveVolumes", pit: new Date(Date.now() + 60_000) };
  const query = { $match: { "metadata[k]": "v" } };
  assert.deepEqual((await v2.getTransaction({ ...read, id: 1n })).v2GetTransactionResponse.data.metadata, { k: "v" });
  assert.equal((await v2.getAccount({ ...read, address: "users:1" }))
    .v2AccountResponse.data.volumes["USD/2"].balance, 100n);
  assert.equal((await v2.listAccounts({ ...read, query })).v2AccountsCursorResponse.cursor.data.length, 1);
  assert.deepEqual((await v2.countAccounts({ ledger, query })).headers.count, ["1"]);
  assert.deepEqual((await v2.countTransactions({ ledger })).headers.count, ["5"]);
  const page = (await v2.listTransactions({ ...read, pageSize: 3 })).v2TransactionsCursorResponse.cursor;
  assert.equal((await v2.listTransactions({ ledger, cursor: page.next }))
    .v2TransactionsCursorResponse.cursor.data.length, 2);
  assert.deepEqual((await v2.getBalancesAggregated({ ledger, query }))
    .v2AggregateBalancesResponse.data, { "USD/2": 100n });
  assert.equal((await v2.getVolumesWithBalances({ ledger, groupBy: 1 }))
    .v2VolumesWithBalanceCursorResponse.cursor.data.length, 4);
  assert.equal((await v2.listLogs({ ledger })).v2LogsCursorResponse.cursor.data.length, 11);
  assert.equal((await v2.readStats({ ledger })).v2StatsResponse.data.transactions, 5n);
  await refused(v2.getAccount({ ledger, address: "nobody" }), "NOT_FOUND");
}

// The client drops an export's body, so the import reads it with fetch.
await v2.exportLogs({ ledger: "main" });
const exported = await (await fetch(new URL("/v2/main/logs/export", serverURL), { method: "POST" })).arrayBuffer();
await v2.createLedger({ ledger: "copy", v2CreateLedgerRequest: {} });
await v2.importLogs({ ledger: "copy", v2ImportLogsRequest: exported });
assert.equal((await v2.readStats({ ledger: "copy" })).v2StatsResponse.data.transactions, 5n);

await v2.deleteBucket({ bucket: "plain" });
await refused(v2.readStats({ ledger: "plain" }), "LEDGER_NOT_FOUND");
assert.ok((await v2.listLedgers({ includeDeleted: true })).v2LedgerListResponse.cursor.data[1].deletedAt);
await v2.restoreBucket({ bucket: "plain" });
assert.equal((await v2.getInfo()).v2ConfigInfo.server, "ledger");
assert.equal(typeof (await v2.getMetrics()).object, "object");

const ledger = "quickstart";
assert.equal((await v1.createTransaction({ ledger, postTransaction: { postings: postings(9n) } }))
  .transactionsResponse.data[0].txid, 1n);
await v1.createTransaction({ ledger, postTransaction: { script } });
await v1.addMetadataOnTransaction({ ledger, txid: 1n, requestBody: { k: "v" } });
await v1.addMetadataToAccount({ ledger, address: "users:1", requestBody: { k: "v" } });
await v1.revertTransaction({ ledger, txid: 2n });
assert.equal((await v1.getTransaction({ ledger, txid: 1n })).transactionResponse.data.metadata.k, "v");
assert.equal((await v1.listTransactions({ ledger, metadata: { k: "v" } }))
  .transactionsCursorResponse.cursor.data.length, 1);
assert.deepEqual((await v1.countTransactions({ ledger, account: "users:2" })).headers.count, ["2"]);
assert.deepEqual((await v1.getAccountLedger({ ledger, address: "users:1" }))
  .accountResponse.data.balances, { "USD/2": 9n });
assert.equal((await v1.listAccountsLedger({ ledger, balance: 1 })).accountsCursorResponse.cursor.data.length, 1);
assert.deepEqual((await v1.countAccounts({ ledger, address: "users:" })).headers.count, ["2"]);
assert.equal((await v1.getBalances({ ledger })).balancesCursorResponse.cursor.data.length, 3);
assert.equal((await v1.getBalancesAggregated({ ledger, address: "users:" })).aggregateBalancesResponse.data["USD/2"], 9);
assert.equal((await v1.listLogs({ ledger })).logsCursorResponse.cursor.data.length, 5);
assert.equal((await v1.readStats({ ledger })).statsResponse.data.accounts, 3);
assert.equal((await v1.getLedgerInfo({ ledger })).ledgerInfoResponse.data.name, ledger);
assert.ok((await v1.getInfo()).configInfoResponse.data.config.storage.ledgers.includes(ledger));

await v2.insertSchema({
  ledger, version: "1", v2SchemaData: {
    chart: { world: {}, users: { additionalProperties: { $id: { dotPattern: "^[0-9]+$" } } } },
    transactions: { PAY: { script: script.plain } },
    queries: { USERS: { resource: "accounts", body: { $match: { address: "users:" } } } },
  },
});
assert.equal((await v2.getSchema({ ledger, version: "1" })).v2SchemaResponse.data.transactions.PAY.script, script.plain);
assert.equal((await v2.listSchemas({ ledger })).v2SchemasCursorResponse.cursor.data[0].version, "1");
await v2.createTransaction({
  ledger, schemaVersion: "1", v2PostTransaction: { metadata: {}, script: { template: "PAY", vars: script.vars } },
});
assert.equal((await v2.runQuery({ ledger, id: "USERS", schemaVersion: "1", requestBody: {} })).oneOf.cursor.data.length, 2);

await refused(v2.listPipelines({ ledger }), "NOT_FOUND");
await refused(v2.listExporters(), "NOT_FOUND");
await refused(v1.getMapping({ ledger }), "VALIDATION");

// Pipelines have a script of their own. Formance itself no longer serves v1's batches, scripts and mappings.
const unsupported = /Pipeline|Exporter|Mapping|runScript|createTransactions/;
assert.deepEqual([...unused].filter((name) => !unsupported.test(name)), []);
console.log("Every supported operation ran.");
