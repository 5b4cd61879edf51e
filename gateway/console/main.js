import { start } from "./app/router.js";

start();
