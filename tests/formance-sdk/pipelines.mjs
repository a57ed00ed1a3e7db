// Runs Formance's client against a server with --experimental-exporters: node pipelines.mjs http://127.0.0.1:PORT
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { SDK } from "@formance/formance-sdk";

const serverURL = process.argv[2];
assert.match(serverURL, /^http:\/\/127\.0\.0\.1:/);

const { v2 } = new SDK({ serverURL }).ledger;
const refused = (call, errorCode) => assert.rejects(call, (error) => (assert.equal(error.errorCode, errorCode), true));
const ledger = "main";
await v2.createLedger({ ledger, v2CreateLedgerRequest: {} });
const postings = [{ source: "world", destination: "users:1", asset: "USD/2", amount: 1n }];
await v2.createTransaction({ ledger, v2PostTransaction: { metadata: {}, postings } });

const exporterID = (await v2.createExporter({ driver: "stdout", config: {} })).v2CreateExporterResponse.data.id;
const config = { batching: { maxItems: 5, flushInterval: "200ms" } };
await v2.updateExporter({ exporterID, v2ExporterConfiguration: { driver: "noop", config } });
assert.deepEqual((await v2.getExporterState({ exporterID })).v2GetExporterStateResponse.data.config, config);
assert.equal((await v2.listExporters()).v2ExportersCursorResponse.cursor.data[0].driver, "noop");

const created = await v2.createPipeline({ ledger, v2CreatePipelineRequest: { exporterID } });
const pipeline = { ledger, pipelineID: created.v2CreatePipelineResponse.data.id };
const state = async () => (await v2.getPipelineState(pipeline)).v2GetPipelineStateResponse.data;
for (let tries = 0; (await state()).lastLogID !== 1; tries++) {
  assert.ok(tries < 1200, "The pipeline delivers nothing.");
  await setTimeout(50);
}

await v2.stopPipeline(pipeline);
await v2.resetPipeline(pipeline);
assert.equal((await state()).lastLogID, undefined);
await v2.startPipeline(pipeline);
await refused(v2.startPipeline(pipeline), "VALIDATION");
assert.equal((await v2.listPipelines({ ledger })).v2PipelinesCursorResponse.cursor.data[0].exporterID, exporterID);
await v2.deletePipeline(pipeline);
await refused(state(), "NOT_FOUND");
await v2.deleteExporter({ exporterID });
await refused(v2.getExporterState({ exporterID }), "NOT_FOUND");
console.log("Every operation on exporters and pipelines ran.");
