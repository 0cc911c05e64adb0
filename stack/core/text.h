/* All that deals with text from people and devices. */
#pragma once

#include "stack/core/printable.h"
#include "stack/core/spelling.h"
#include "stack/core/text_file.h"
