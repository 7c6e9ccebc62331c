//! The model's files, by package.

macro_rules! files {
    ($($package:literal)*) => { &[$(($package, include_str!(concat!("../../model/", $package, ".astub")))),*] };
}

pub(crate) const FILES: &[(&str, &str)] = files! {
    "com.google.common.base"
    "com.google.common.collect"
    "java.io"
    "java.lang.annotation"
    "java.lang"
    "java.lang.ref"
    "java.lang.reflect"
    "java.math"
    "java.net"
    "java.nio"
    "java.nio.channels"
    "java.nio.channels.spi"
    "java.nio.charset"
    "java.nio.file"
    "java.nio.file.attribute"
    "java.text"
    "java.time"
    "java.time.chrono"
    "java.time.format"
    "java.time.temporal"
    "java.time.zone"
    "java.util"
    "java.util.concurrent"
    "java.util.concurrent.atomic"
    "java.util.concurrent.locks"
    "java.util.function"
    "java.util.logging"
    "java.util.random"
    "java.util.regex"
    "java.util.stream"
    "org.slf4j"
};
