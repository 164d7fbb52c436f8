// Calls every operation of conduit.

import assert from "node:assert/strict";
import { assertEveryOperationSucceeded, client, ok, refused, setting } from "./support.js";

const guest = client();
const password = setting("PASSWORD");

async function register(username: string) {
  const email = `${username}@example.com`;
  await ok(201, guest.POST("/api/users", { body: { user: { username, email, password } } }));
  const { user } = await ok(200, guest.POST("/api/users/login", { body: { user: { email, password } } }));
  return client({ Authorization: `Token ${user.token}` });
}

const [ann, bob] = [await register("ann"), await register("bob")];
assert.equal((await refused(401, guest.GET("/api/user"))).errors.body.length, 1);
const invalid = await refused(422, ann.PUT("/api/user", { body: { user: { email: "none" } } }));
assert.match(invalid.errors.body[0], /user.email/);
await ok(200, ann.PUT("/api/user", { body: { user: { bio: "Keeps bees." } } }));
assert.equal((await ok(200, ann.GET("/api/user"))).user.bio, "Keeps bees.");

const author = { params: { path: { username: "ann" } } };
assert.ok((await ok(200, bob.POST("/api/profiles/{username}/follow", author))).profile.following);
assert.ok((await ok(200, bob.GET("/api/profiles/{username}", author))).profile.following);

const draft = { title: "Bees", description: "In short", body: "At length", tagList: ["insects"] };
const { slug } = (await ok(201, ann.POST("/api/articles", { body: { article: draft } }))).article;
const article = { params: { path: { slug } } };
const change = { ...article, body: { article: { body: "At greater length" } } };
assert.match((await refused(403, bob.PUT("/api/articles/{slug}", change))).errors.body[0], /author/);
await ok(200, ann.PUT("/api/articles/{slug}", change));
assert.equal((await ok(200, guest.GET("/api/articles/{slug}", article))).article.body, "At greater length");
assert.ok((await ok(200, bob.POST("/api/articles/{slug}/favorite", article))).article.favorited);
const query = { tag: "insects", author: "ann", favorited: "bob", limit: 5, offset: 0 };
assert.equal((await ok(200, guest.GET("/api/articles", { params: { query } }))).articlesCount, 1);
assert.equal((await ok(200, bob.GET("/api/articles/feed"))).articles[0].slug, slug);
assert.deepEqual((await ok(200, guest.GET("/api/tags"))).tags, ["insects"]);

const remark = { ...article, body: { comment: { body: "Sweet." } } };
const { id } = (await ok(200, bob.POST("/api/articles/{slug}/comments", remark))).comment;
assert.equal((await ok(200, guest.GET("/api/articles/{slug}/comments", article))).comments[0].id, id);
await ok(204, bob.DELETE("/api/articles/{slug}/comments/{id}", { params: { path: { slug, id } } }));

assert.ok(!(await ok(200, bob.DELETE("/api/articles/{slug}/favorite", article))).article.favorited);
assert.ok(!(await ok(200, bob.DELETE("/api/profiles/{username}/follow", author))).profile.following);
await ok(204, ann.DELETE("/api/articles/{slug}", article));
assert.match((await refused(404, guest.GET("/api/articles/{slug}", article))).errors.body[0], /article/);
assertEveryOperationSucceeded();
