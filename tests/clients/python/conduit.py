"""Calls every operation of conduit."""

import os

from generated import models
from generated.api.articles import (
    create_article,
    delete_article,
    get_article,
    get_articles,
    get_articles_feed,
    update_article,
)
from generated.api.comments import create_article_comment, delete_article_comment, get_article_comments
from generated.api.favorites import create_article_favorite, delete_article_favorite
from generated.api.profile import follow_user_by_username, get_profile_by_username, unfollow_user_by_username
from generated.api.tags import get_tags
from generated.api.user_and_authentication import create_user, get_current_user, login, update_current_user
from support import assert_every_operation_succeeded, call, client

guest = client()


def register(name):
    given = {"email": f"{name}@example.com", "password": os.environ["PASSWORD"]}
    call(201, create_user, guest, body=models.Registration(models.NewUser(username=name, **given)))
    token = call(200, login, guest, body=models.Login(models.Credentials(**given))).user.token
    return client({"Authorization": f"Token {token}"})


ann, bob = register("ann"), register("bob")
assert len(call(401, get_current_user, guest).errors.body) == 1
invalid = call(422, update_current_user, ann, body=models.Update(models.UserChanges(email="none")))
assert "user.email" in invalid.errors.body[0]
call(200, update_current_user, ann, body=models.Update(models.UserChanges(bio="Keeps bees.")))
assert call(200, get_current_user, ann).user.bio == "Keeps bees."

assert call(200, follow_user_by_username, bob, "ann").profile.following
assert call(200, get_profile_by_username, bob, "ann").profile.following

draft = models.NewArticle(title="Bees", description="In short", body="At length", tag_list=["insects"])
slug = call(201, create_article, ann, body=models.Draft(draft)).article.slug
change = models.Edit(models.ArticleChanges(body="At greater length"))
assert "author" in call(403, update_article, bob, slug, body=change).errors.body[0]
call(200, update_article, ann, slug, body=change)
assert call(200, get_article, guest, slug).article.body == "At greater length"
assert call(200, create_article_favorite, bob, slug).article.favorited
assert call(200, get_articles, guest, tag="insects", author="ann", favorited="bob", limit=5).articles_count == 1
assert call(200, get_articles_feed, bob).articles[0].slug == slug
assert call(200, get_tags, guest).tags == ["insects"]

comment = call(200, create_article_comment, bob, slug, body=models.Remark(models.NewComment("Sweet."))).comment
assert call(200, get_article_comments, guest, slug).comments == [comment]
call(204, delete_article_comment, bob, slug, comment.id)

assert not call(200, delete_article_favorite, bob, slug).article.favorited
assert not call(200, unfollow_user_by_username, bob, "ann").profile.following
call(204, delete_article, ann, slug)
assert "article" in call(404, get_article, guest, slug).errors.body[0]
assert_every_operation_succeeded()
