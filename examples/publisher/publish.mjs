// Pays into an account with a plain JSON command. Usage: node publish.mjs RABBITMQ_URI LEDGER ACCOUNT
import { randomUUID } from "node:crypto";
import amqp from "amqplib";

const [uri, ledger, account] = process.argv.slice(2);
const connection = await amqp.connect(uri);
const channel = await connection.createConfirmChannel();

const { queue } = await channel.assertQueue("", { exclusive: true });
const reply = new Promise((resolve) => channel.consume(queue, resolve, { noAck: true }));

// A real publisher stores the id first, and sends the same command again until the broker confirms it.
const command = {
  ledger,
  id: randomUUID(),
  movements: [{ source: "world", destination: account, asset: "USD/2", amount: "1250" }],
};
channel.publish("sagaledger.commands", "", Buffer.from(JSON.stringify(command)), { persistent: true, replyTo: queue });
await channel.waitForConfirms();

const { type, data } = JSON.parse((await reply).content);
console.log(type, data.id, data.errorMessage ?? "");
await connection.close();
