// Imported before any schema is built: zod would try to compile its parsers, which the page's security policy forbids.
import { config } from "zod";

config({ jitless: true });
