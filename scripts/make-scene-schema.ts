// Writes scenes/scene.schema.json from the schema that checks scenes. Run it, after a build, when a scene key changes.
import { writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { sceneJsonSchema } from "#dist/scene/schema/scene.js";

const filepath = "scenes/scene.schema.json";
writeFileSync(
  filepath,
  await format(JSON.stringify(sceneJsonSchema()), { ...(await resolveConfig(filepath)), filepath }),
);
