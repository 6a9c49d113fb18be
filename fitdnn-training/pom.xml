<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.fitdnn</groupId>
    <artifactId>fitdnn-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>fitdnn-training</artifactId>
  <description>The entry point: delay strategies, estimators, optimisers, the trainer, model files and studies.</description>

  <dependencies>
    <dependency>
      <groupId>org.fitdnn</groupId>
      <artifactId>fitdnn-api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.fitdnn</groupId>
      <artifactId>fitdnn-kernels</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.dataformat</groupId>
      <artifactId>jackson-dataformat-toml</artifactId>
    </dependency>
    <!-- The built-in plug-ins: found at run time, so that users declare one dependency. -->
    <dependency>
      <groupId>org.fitdnn</groupId>
      <artifactId>fitdnn-neurons</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.fitdnn</groupId>
      <artifactId>fitdnn-solvers</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.fitdnn</groupId>
      <artifactId>fitdnn-datasets</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>test</scope>
    </dependency>
    <!-- For PluginContract alone, whose users bring their own JUnit. -->
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter-api</artifactId>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
