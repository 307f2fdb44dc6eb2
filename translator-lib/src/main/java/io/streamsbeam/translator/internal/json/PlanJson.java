package io.streamsbeam.translator.internal.json;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.translator.internal.graph.Plan;
import io.streamsbeam.translator.internal.graph.Step;

/** A job's plan as JSON. Reading a wrong shape throws a runtime exception. */
public final class PlanJson {
  private PlanJson() {}

  public static JsonObject toJson(Plan plan) {
    JsonObject json = new JsonObject();
    json.add("steps", Members.array(plan.steps(), PlanJson::toJson));
    return json;
  }

  private static JsonObject toJson(Step step) {
    JsonObject json = new JsonObject();
    json.addProperty("id", step.id());
    json.addProperty("name", step.name());
    json.addProperty("kind", step.kind().name());
    json.addProperty("width", step.width());
    json.addProperty("stage", step.stage());
    json.add("inputs", Members.array(step.inputs(), PlanJson::toJson));
    json.add("outputs", Members.array(step.outputs()));
    return json;
  }

  private static JsonObject toJson(Step.Input input) {
    JsonObject json = new JsonObject();
    json.addProperty("collection", input.collection());
    json.addProperty("producer", input.producer());
    json.addProperty("partitioning", input.partitioning().name());
    return json;
  }

  public static Plan plan(JsonElement element) {
    return new Plan(
        Members.list(Members.required(element.getAsJsonObject(), "steps"), PlanJson::step));
  }

  private static Step step(JsonElement element) {
    JsonObject json = element.getAsJsonObject();
    return new Step(
        Members.text(json, "id"),
        Members.text(json, "name"),
        Step.Kind.valueOf(Members.text(json, "kind")),
        Members.required(json, "width").getAsInt(),
        Members.required(json, "stage").getAsInt(),
        Members.list(Members.required(json, "inputs"), PlanJson::input),
        Members.texts(Members.required(json, "outputs")));
  }

  private static Step.Input input(JsonElement element) {
    JsonObject json = element.getAsJsonObject();
    return new Step.Input(
        Members.text(json, "collection"),
        Members.text(json, "producer"),
        Step.Partitioning.valueOf(Members.text(json, "partitioning")));
  }
}
