// The broker aedes on loopback. usage: node aedes.js PORT WEBSOCKET_PORT
import { createServer } from 'node:net';
import { Aedes } from 'aedes';
import { WebSocketServer, createWebSocketStream } from 'ws';

const [port, websocketPort] = process.argv.slice(2).map(Number);
const host = '127.0.0.1';
const broker = await Aedes.createBroker();

const websockets = new WebSocketServer({ host, port: websocketPort, path: '/club/mqtt' });
websockets.on('connection', (socket, request) => broker.handle(createWebSocketStream(socket), request));
websockets.on('listening', () => {
  createServer({ noDelay: true }, broker.handle).listen(port, host, () => console.error('aedes running'));
});
