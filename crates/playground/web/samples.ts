// The examples to choose from. Each has all three texts, so that every command has something to say.

import books1 from "../samples/books-1.ttl";
import books2 from "../samples/books-2.ttl";
import booksData from "../samples/books-data.ttl";
import contacts1 from "../samples/contacts-1.ttl";
import contacts2 from "../samples/contacts-2.ttl";
import contactsData from "../samples/contacts-data.ttl";
import orders1 from "../samples/orders-1.ttl";
import orders2 from "../samples/orders-2.ttl";
import ordersData from "../samples/orders-data.ttl";
import parts1 from "../samples/parts-1.ttl";
import parts2 from "../samples/parts-2.ttl";
import partsData from "../samples/parts-data.ttl";
import type { Input } from "./input";

const books = { old: books1, shapes: books2, data: booksData, flags: "" };
const contacts = { old: contacts1, shapes: contacts2, data: contactsData, flags: "" };
const orders = { old: orders1, shapes: orders2, data: ordersData, flags: "" };
const parts = { old: parts1, shapes: parts2, data: partsData, flags: "" };

export const SAMPLES: { title: string; input: Input }[] = [
  { title: "A change that breaks data", input: { ...books, command: "diff" } },
  { title: "A rewrite that is proved safe", input: { ...contacts, command: "diff" } },
  { title: "A shape that becomes recursive", input: { ...parts, command: "diff" } },
  { title: "Shapes that nothing can satisfy", input: { ...orders, command: "check" } },
  { title: "Data with mistakes", input: { ...books, command: "validate" } },
];
