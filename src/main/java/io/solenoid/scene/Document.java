package io.solenoid.scene;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.solenoid.internal.Lists;
import io.solenoid.internal.file.Json;
import io.solenoid.scene.internal.SceneDocument;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;

/** The document of a scene that was read from these keys and files. */
final class Document implements SceneDocument {
  private final Entry root;
  private final SceneFiles files;
  private final Map<String, Double> draws;
  private final List<Path> paths;

  Document(Entry root, Path file, SceneFiles files, Map<String, Double> draws) {
    this.root = root;
    this.files = files;
    this.draws = draws;
    paths = Lists.join(List.of(file), List.copyOf(files.paths().values()));
  }

  @Override
  public JsonObject toJson() {
    Map<String, JsonElement> replaced = new HashMap<>();
    draws.forEach((path, value) -> replaced.put(path, new JsonPrimitive(value)));
    root.expressionsRead()
        .forEach(
            (entry, expression) -> {
              // A range that nothing uses has no draw.
              if (expression.withDraws(range -> draws.getOrDefault(range.path, Double.NaN))
                      instanceof Expression.Literal literal
                  && Double.isFinite(literal.value())) {
                replaced.put(entry.path, new JsonPrimitive(literal.value()));
              }
            });
    files
        .paths()
        .forEach(
            (entry, path) ->
                replaced.put(entry.path, new JsonPrimitive(path.toAbsolutePath().toString())));
    return root.toJson(replaced).getAsJsonObject();
  }

  @Override
  public Map<String, byte[]> bundle(String prefix) throws IOException {
    Map<String, byte[]> bundle = new LinkedHashMap<>();
    Map<String, JsonElement> names = new HashMap<>();
    for (Map.Entry<Entry, Path> file : files.paths().entrySet()) {
      String ending =
          file.getValue()
              .toString()
              .toLowerCase(Locale.ROOT)
              .replaceFirst("(?s).*?(\\.\\w{1,4})?$", "$1");
      String name = prefix + "file-" + names.size() + ending;
      names.put(file.getKey().path, new JsonPrimitive(name));
      bundle.put(name, Files.readAllBytes(file.getValue()));
    }
    bundle.put(prefix + "scene.json", Json.encode(root.toJson(names)));
    return bundle;
  }

  @Override
  public String flowFingerprint() {
    return fingerprintOf(root.without("steps", "time"));
  }

  private String fingerprintOf(Entry keys) {
    return UUID.nameUUIDFromBytes((keys.canonical() + files.digest()).getBytes(UTF_8)).toString();
  }

  @Override
  public List<Path> files() {
    return paths;
  }

  @Override
  public String fingerprint() {
    return fingerprintOf(root);
  }

  @Override
  public boolean varies() {
    return !draws.isEmpty()
        || root.find("noise").isPresent()
        || root.find("jitter").filter(share -> share.number() > 0).isPresent();
  }
}
