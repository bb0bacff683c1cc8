package io.vccvd.yang.schema;

import java.util.Optional;

/** Says which module a prefix inside a value stands for. The empty prefix is the default module. */
public interface Prefixes {
    Optional<YangModule> resolve(String prefix);
}
